import LongMap.Model.Op
import LongMap.Model.Policy

/-! Everything that changes the size of a growing map's table, as in `src/map/capacity.rs`. -/

namespace LongMap.IntMap

variable (w : Nat) {V : Type} (hasher : Hasher) (env : Env) (t : Table V)

/-- An overflow becomes a count that every allocation refuses. -/
def slotCount (mask : Option (BitVec w)) : Nat := (mask.elim (BitVec.allOnes w) (· + 1)).toNat

/-- Why a table of so many slots cannot be had, if it cannot. -/
def allocationFailure (slots : Nat) : Option Failure :=
  if 2 ^ w < 2 * slots then some .capacityOverflow
  else if slots ≠ 0 ∧ !env.hasMemory then some .outOfMemory
  else none

def slotsForCapacity (capacity : Nat) : Nat :=
  if capacity = 0 then 0 else slotCount w (Policy.maskForCapacity capacity)

def withCapacity (capacity : BitVec w) : Except Failure (Table V) :=
  let slots := slotsForCapacity w capacity.toNat
  match allocationFailure w env slots with
  | some failure => .error failure
  | none => .ok { Table.new slots with floor := slots }

/-- How many more empty slots may be used. -/
def room : Nat := t.mask / 2 - t.used

def slotsAfterRepack (incoming : Nat) : Nat :=
  if t.slots = 0 then slotsForCapacity w incoming
  else slotCount w (Policy.nextMask t.mask ↑(t.size + incoming) t.vacant)

def slotsForOneMore : Nat := max (slotsAfterRepack w t 1) t.floor

def slotsAfterReserve (additional : BitVec w) : Nat :=
  slotCount w (Policy.maskForReserve t.mask t.size t.vacant additional)

def repackTo (slots : Nat) : Result V (Table V) :=
  if slots = t.slots then (t.purge hasher env.panicsAt).mapError (.hasherPanicked, ·)
  else
    match allocationFailure w env slots with
    | some failure => .error (failure, t)
    | none => .ok (t.rehashInto hasher slots)

/-- Repacks for one new key, and gives its place in the new table. -/
def makeRoom (key : Key) : Result V (Nat × Table V) := do
  let t ← repackTo w hasher env t (slotsForOneMore w t)
  match t.freePlace key (hasher key) with
  | some place => .ok (place, t)
  | none => .error (.full, t)

def repack : Result V (Table V) := do
  let t ← repackTo w hasher env t (slotsAfterRepack w t 0)
  .ok { t with floor := 0 }

def expect (incoming : BitVec w) : Result V (Table V) :=
  if incoming.toNat > room t then repackTo w hasher env t (slotsAfterReserve w t incoming)
  else .ok t

def keepRoomFor (additional : Nat) : Table V :=
  if additional > 0 then { t with floor := max t.floor (slotsForCapacity w (t.size + additional)) }
  else t

def reserve (additional : BitVec w) : Result V (Table V) := do
  let t ← expect w hasher env t additional
  .ok (keepRoomFor w t additional.toNat)

def shrinkTo (minCapacity : BitVec w) : Result V (Table V) := do
  -- The sentinels take no slot, but need a table.
  let least := max t.size (min t.len 1)
  let slots := slotsForCapacity w (max least minCapacity.toNat)
  let t ← if slots < t.slots then repackTo w hasher env t slots else .ok t
  .ok { t with floor := min (slotsForCapacity w minCapacity.toNat) t.slots }

end LongMap.IntMap
