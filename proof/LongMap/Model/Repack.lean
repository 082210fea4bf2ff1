import LongMap.Model.Lookup

/-! The two kinds of repack, as in `src/table/repack.rs`. -/

namespace LongMap

variable {V : Type}

abbrev Hasher := Key → UInt64

/-- The keys as one pass of a purge has left them. -/
structure Pass where
  /-- How many probes they are from home, in all. -/
  distance : Nat := 0
  /-- Whether one has passed a later slot, which may have become a tombstone since. -/
  hasWrapped : Bool := false
  hasFarKeys : Bool := false

namespace Table

/-- Where Rust would panic for want of room, this loses the entry. Neither can happen. -/
def rehashSlot (hasher : Hasher) (target : Table V) : Slot V → Table V
  | .live key value =>
    match target.freePlace key (hasher key) with
    | some place => target.fill place key (hasher key) value
    | none => target
  | _ => target

/-- In the order of their old places, each entry takes the first free slot on its new path. -/
def rehashInto (t : Table V) (hasher : Hasher) (slots : Nat) : Table V :=
  t.places.foldl (rehashSlot hasher) { Table.new slots with floor := t.floor }

/-- Moves the key in slot `source` to the first tombstone before it on its path, if there is one. -/
def purgeSlot (t : Table V) (hasher : Hasher) (source : Nat) (pass : Pass) : Table V × Pass :=
  match t.read source with
  | .live key _ =>
    let hash := hasher key
    let slots := t.slots
    let distance := firstStep hash slots fun slot => slot = source || !(t.read slot).isLive
    let stop := probe hash slots distance
    let target := if (t.read stop).isTombstone then stop else source
    let hasWrapped :=
      pass.hasWrapped || (List.range distance).any fun step => source < probe hash slots step
    let t := if target = source then t else t.moveEntry source target
    -- The pass meets a key that has moved to a later slot again, and counts it there.
    if target ≤ source then
      let hasFarKeys := pass.hasFarKeys || !isNear hash slots target
      (t, { distance := pass.distance + distance, hasWrapped, hasFarKeys })
    else (t, { pass with hasWrapped })
  | _ => (t, pass)

/-- Visits each slot in turn. If the hasher panics at one, the error is the table as it then is. -/
def purgePass (t : Table V) (hasher : Hasher) (panicsAt : Nat → Bool) (slots : Nat)
    (slot : Nat := 0) (pass : Pass := {}) : Except (Table V) (Table V × Pass) :=
  if slot < slots then
    if panicsAt slot then .error t
    else
      let (t, pass) := t.purgeSlot hasher slot pass
      t.purgePass hasher panicsAt slots (slot + 1) pass
  else .ok (t, pass)
termination_by slots - slot

/-- Makes passes while a key has wrapped and the distance falls, and then empties the tombstones.
`before` is the distance after the last pass. -/
def purge (t : Table V) (hasher : Hasher) (panicsAt : (pass slot : Nat) → Bool)
    (passes : Nat := 0) (before : Option Nat := none) : Except (Table V) (Table V) :=
  match t.purgePass hasher (panicsAt passes) t.slots with
  | .error t => .error t
  | .ok (t, pass) =>
    if pass.hasWrapped ∧ before.all (pass.distance < ·) then
      t.purge hasher panicsAt (passes + 1) pass.distance
    else .ok { t with used := t.size, hasFarKeys := pass.hasFarKeys }.emptyTombstones
termination_by (before.isNone.toNat, before.getD 0)
decreasing_by cases before <;> simp_all [Prod.lex_def]

end LongMap.Table
