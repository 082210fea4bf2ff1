/-! Storage and its counts, as in `src/slots.rs` and `src/table.rs`. -/

namespace LongMap

abbrev Key := Int64

/-- The two keys that take no slot. -/
def isSentinel (key : Key) : Bool := key = 0 || key = Int64.minValue

/-- The place after the slots that is for a sentinel. -/
def placeOfSentinel (slots : Nat) (sentinel : Key) : Nat :=
  if sentinel = 0 then slots else slots + 1

inductive Slot (V : Type) where
  | empty
  | tombstone
  | live (key : Key) (value : V)

variable {V : Type}

def Slot.isEmpty : Slot V → Bool
  | .empty => true
  | _ => false

def Slot.isTombstone : Slot V → Bool
  | .tombstone => true
  | _ => false

def Slot.isLive : Slot V → Bool
  | .live .. => true
  | _ => false

def Slot.holds : Slot V → Key → Bool
  | .live stored _, key => stored = key
  | _, _ => false

def tagOf (key : Key) : UInt64 := (key.toUInt64 * 0x6A09E667F3BCC909) >>> 57

/-- Whether the slot has the tag of `key`, which many other keys share. -/
def Slot.hasTagOf : Slot V → Key → Bool
  | .live stored _, key => tagOf stored = tagOf key
  | _, _ => false

def Slot.value? : Slot V → Option V
  | .live _ value => some value
  | _ => none

structure Table (V : Type) where
  /-- The slots, and then a place for each sentinel. An unallocated table has none. -/
  places : Array (Slot V)
  /-- The entries, with those of the sentinels. -/
  len : Nat := 0
  /-- Keys and tombstones in the slots. -/
  used : Nat := 0
  /-- The slots that the user has asked for. -/
  floor : Nat := 0
  /-- If not, each key in the slots is near its home. -/
  hasFarKeys : Bool := false

namespace Table

def new (slots : Nat) : Table V where
  places := if slots = 0 then #[] else Array.replicate slots .empty ++ #[.tombstone, .tombstone]

def slots (t : Table V) : Nat := t.places.size - 2

def mask (t : Table V) : Nat := t.slots - 1

/-- The padding after the places reads as tombstones. -/
def read (t : Table V) (place : Nat) : Slot V := t.places.getD place .tombstone

def write (t : Table V) (place : Nat) (slot : Slot V) : Table V :=
  { t with places := t.places.setIfInBounds place slot }

/-- Live keys in the slots. -/
def size (t : Table V) : Nat :=
  t.len - ((t.read t.slots).isLive.toNat + (t.read (t.slots + 1)).isLive.toNat)

/-- Tombstones in the slots. -/
def vacant (t : Table V) : Nat := t.used - t.size

/-- Removes the entry at a live place. -/
def take (t : Table V) (place : Nat) : Table V :=
  { t with len := t.len - 1 }.write place .tombstone

/-- Moves the entry in slot `source` to a free slot, and leaves a tombstone. -/
def moveEntry (t : Table V) (source target : Nat) : Table V :=
  (t.write target (t.read source)).write source .tombstone

def emptyTombstones (t : Table V) : Table V :=
  let slots := t.slots
  let sweep place (slot : Slot V) := if place < slots ∧ slot.isTombstone then .empty else slot
  { t with places := t.places.mapIdx sweep }

def clear (t : Table V) : Table V := { Table.new t.slots with floor := t.floor }

end LongMap.Table
