import LongMap.Model.Repack

/-! The calls that a user can make on a map, and how each can end. -/

namespace LongMap

/-- A call on a map whose `usize` has `w` bits. -/
inductive Op (w : Nat) (V : Type) where
  | get (key : Key)
  | containsKey (key : Key)
  | apply (key : Key) (default : Key → V)
  | len
  | insert (key : Key) (value : V)
  | remove (key : Key)
  | clear
  /-- Takes the key's entry and drops it. That makes room for an absent key. -/
  | entry (key : Key)
  | repack
  | reserve (additional : BitVec w)
  /-- The room that `extend` makes before it inserts. -/
  | expect (incoming : BitVec w)
  | shrinkTo (minCapacity : BitVec w)

inductive Output (V : Type) where
  | done
  | flag (flag : Bool)
  | count (count : Nat)
  | value (value : Option V)

inductive Failure where
  | full
  | capacityOverflow
  | outOfMemory
  | hasherPanicked

/-- What the rest of the world does during one op. -/
structure Env where
  /-- Whether an allocation succeeds. -/
  hasMemory : Bool := true
  /-- Whether the hasher panics at this slot, in this pass of a purge. -/
  panicsAt : (pass slot : Nat) → Bool := fun _ _ => false
  triesHomeFirst : Bool := false

/-- A failure comes with the table as it has left it. -/
abbrev Result (V α : Type) := Except (Failure × Table V) α

end LongMap
