import LongMap.Model.Slots

/-! The probe sequence and the searches along it, as in `src/probe.rs`. -/

namespace LongMap

variable {V : Type}

def home (hash : UInt64) (slots : Nat) : Nat := hash.toNat % slots

/-- 0, 1, 10, 31, 68, …: the sum of the strides that Rust's `Probes` adds one by one. -/
def offset (step : Nat) : Nat := (2 * step * step * (step + 3) - 5 * step) / 3

/-- The slot that a search reads after so many steps. -/
def probe (hash : UInt64) (slots step : Nat) : Nat := (home hash slots + offset step) % slots

/-- The first step whose slot is wanted, or `slots` if there is none. -/
@[specialize]
def firstStep (hash : UInt64) (slots : Nat) (isWanted : Nat → Bool) (step : Nat := 0) : Nat :=
  if step < slots ∧ !isWanted (probe hash slots step) then firstStep hash slots isWanted (step + 1)
  else step
termination_by slots - step

/-- Where a key is, or where it would go. -/
inductive Seek where
  | found (place : Nat)
  | open (place : Nat)
  | full

namespace Table

/-- The search that defines the table. -/
def seekSlotBySlot (t : Table V) (key : Key) (hash : UInt64)
    (step : Nat := 0) (firstTombstone : Option Nat := none) : Seek :=
  if step < t.slots then
    let slot := probe hash t.slots step
    match t.read slot with
    | .empty => .open (firstTombstone.getD slot)
    | .tombstone => t.seekSlotBySlot key hash (step + 1) (firstTombstone.or slot)
    | .live stored _ =>
      if stored = key then .found slot else t.seekSlotBySlot key hash (step + 1) firstTombstone
  else firstTombstone.elim .full .open
termination_by t.slots - step

def firstOffsets : List Nat := [0, 1, 10, 31, 68, 125]

/-- Tests six probes at once. It gives `none` if they do not settle the search. -/
def seekFirstProbes (t : Table V) (key : Key) (hash : UInt64) : Option Seek :=
  let probes := firstOffsets.map fun offset => (home hash t.slots + offset) % t.slots
  match probes.find? fun slot => (t.read slot).hasTagOf key with
  | some slot => if (t.read slot).holds key then some (.found slot) else none
  | none =>
    if probes.any fun slot => (t.read slot).isEmpty then
      (probes.find? fun slot => !(t.read slot).isLive).map .open
    else none

def seek (t : Table V) (key : Key) (hash : UInt64) : Seek :=
  if t.slots = 0 then .full
  else if isSentinel key then
    let place := placeOfSentinel t.slots key
    if (t.read place).isLive then .found place else .open place
  else (t.seekFirstProbes key hash).getD (t.seekSlotBySlot key hash)

/-- The first free slot on a path. -/
def firstFree (t : Table V) (hash : UInt64) : Option Nat :=
  let step := firstStep hash t.slots fun slot => !(t.read slot).isLive
  if step < t.slots then some (probe hash t.slots step) else none

/-- Where a key that is known to be absent would go. -/
def freePlace (t : Table V) (key : Key) (hash : UInt64) : Option Nat :=
  if isSentinel key then some (placeOfSentinel t.slots key) else t.firstFree hash

end LongMap.Table
