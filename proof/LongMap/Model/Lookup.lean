import LongMap.Model.Probe

/-! The fast path of a search, as in `src/slots/lookup.rs` and `src/table/lookup.rs`. -/

namespace LongMap

variable {V : Type}

/-- The first three probes, with no wrapping round: they may lie past the last slot. -/
def nearPlaces (hash : UInt64) (slots : Nat) : List Nat := [0, 1, 10].map (home hash slots + ·)

def isNear (hash : UInt64) (slots slot : Nat) : Bool := (nearPlaces hash slots).contains slot

/-- What the first three probes say of a key. -/
inductive Near where
  | hit (place : Nat)
  /-- None of them has the key's tag. -/
  | noMatch
  /-- The first that has it holds another key. -/
  | otherKey

namespace Table

/-- Rust sets `triesHomeFirst` from a running score. The theorems hold for either value. -/
def seekNear (t : Table V) (key : Key) (hash : UInt64) (triesHomeFirst : Bool) : Near :=
  if triesHomeFirst ∧ (t.read (home hash t.slots)).holds key then .hit (home hash t.slots)
  else
    match (nearPlaces hash t.slots).find? fun place => (t.read place).hasTagOf key with
    | some place => if (t.read place).holds key then .hit place else .otherKey
    | none => .noMatch

/-- Whether an empty slot ends a path near its home. -/
def endsNear (t : Table V) (hash : UInt64) : Bool :=
  (nearPlaces hash t.slots).any fun place => (t.read place).isEmpty

/-- The first free slot on a path, if the path ends near its home. -/
def openNear (t : Table V) (hash : UInt64) : Option Nat :=
  if t.endsNear hash then (nearPlaces hash t.slots).find? fun place => !(t.read place).isLive
  else none

def seekFar (t : Table V) (key : Key) (hash : UInt64) : Option Nat :=
  match t.seek key hash with
  | .found place => some place
  | .open _ | .full => none

/-- The place of a key. -/
def find (t : Table V) (key : Key) (hash : UInt64) (triesHomeFirst : Bool) : Option Nat :=
  match t.seekNear key hash triesHomeFirst with
  | .hit place => some place
  | .noMatch =>
    if isSentinel key || (t.hasFarKeys && !t.endsNear hash) then t.seekFar key hash else none
  | .otherKey => t.seekFar key hash

/-- The common cases of `seek`: the key's entry, or the slot near home that it should take. -/
def searchNear (t : Table V) (key : Key) (hash : UInt64) (triesHomeFirst : Bool) : Option Seek :=
  match t.seekNear key hash triesHomeFirst with
  | .hit place => some (.found place)
  | .noMatch => if isSentinel key then none else (t.openNear hash).map .open
  | .otherKey => none

/-- Stores an entry in the slot that `searchNear` has given. -/
def fillNear (t : Table V) (slot : Nat) (key : Key) (value : V) : Table V :=
  let used := t.used + (t.read slot).isEmpty.toNat
  { t with len := t.len + 1, used }.write slot (.live key value)

/-- Stores an entry at the free place that a search has given. -/
def fill (t : Table V) (place : Nat) (key : Key) (hash : UInt64) (value : V) : Table V :=
  let isFar := place < t.slots && !isNear hash t.slots place
  { t with hasFarKeys := t.hasFarKeys || isFar }.fillNear place key value

end LongMap.Table
