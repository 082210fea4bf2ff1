import LongMap.Model.List
import LongMap.Model.Map
import LongMap.Model.Scala

/-! The terms in which `Theorems.lean` speaks of the model. -/

namespace LongMap

variable {w : Nat} {V : Type}

/-! ## The invariant -/

def ListLongMap.Sorted (list : ListLongMap V) : Prop := list.Pairwise (·.1 < ·.1)

/-- A power of two, at least 8. -/
def IsSlotCount (slots : Nat) : Prop := ∃ bits, 3 ≤ bits ∧ slots = 2 ^ bits

/-- How many probes come before `slot` on the path of a hash. -/
def distance (hash : UInt64) (slots slot : Nat) : Nat := firstStep hash slots (· = slot)

/-- How many of the first `places` places pass a test. -/
def Table.count (t : Table V) (test : Slot V → Bool) (places : Nat) : Nat :=
  (List.range places).countP fun place => test (t.read place)

/-- The paper's `valid`, and the clauses that Rust's `check` adds to it. -/
structure Valid (hasher : Hasher) (t : Table V) : Prop where
  shape : t.places.size = 0 ∨ IsSlotCount t.slots
  /-- Nothing after the slots is empty, so no search ends there. -/
  padding : ∀ place, t.slots ≤ place → (t.read place).isEmpty = false
  len : t.len = t.count Slot.isLive (t.slots + 2)
  used : t.used = t.count (!·.isEmpty) t.slots
  placed : ∀ place key value, t.read place = .live key value →
    if isSentinel key then place = placeOfSentinel t.slots key else place < t.slots
  noDuplicates : ∀ place other key value otherValue,
    t.read place = .live key value → t.read other = .live key otherValue → place = other
  /-- No empty slot comes before a key on its path. -/
  reachable : ∀ slot key value other, t.read slot = .live key value → slot < t.slots →
    distance (hasher key) t.slots other < distance (hasher key) t.slots slot →
    (t.read other).isEmpty = false
  near : ∀ slot key value, t.read slot = .live key value → slot < t.slots →
    t.hasFarKeys = false → isNear (hasher key) t.slots slot

structure FixedIntMap.Valid (hasher : Hasher) (t : Table V) : Prop where
  table : LongMap.Valid hasher t
  allocated : t.slots ≠ 0

structure IntMap.Valid (w : Nat) (hasher : Hasher) (t : Table V) : Prop where
  table : LongMap.Valid hasher t
  /-- The slot count fits in a `usize`. -/
  fits : 2 * t.slots ≤ 2 ^ w
  loadLimit : 2 * t.used ≤ t.mask
  floor : t.floor = 0 ∨ IsSlotCount t.floor ∧ t.floor ≤ t.slots

/-! ## The repack policy, on numbers that cannot overflow -/

def IsValidMask (mask : BitVec w) : Prop := IsSlotCount (mask.toNat + 1) ∧ 2 * mask.toNat < 2 ^ w

def Exact.halveWhileSparse (size mask : Nat) : Nat :=
  if mask > 8 ∧ size < mask / 8 then halveWhileSparse size (mask / 2) else mask

def Exact.nextMask (mask size vacant : Nat) : Nat :=
  let mustGrow := 2 * (size + vacant) ≥ mask ∧ 5 * vacant ≤ mask
  halveWhileSparse size (if mustGrow then 2 * mask + 1 else mask)

/-- Whether `mask` is that of the smallest table whose load limit is at least `capacity`. -/
def Exact.IsMaskFor (capacity mask : Nat) : Prop :=
  IsSlotCount (mask + 1) ∧ 2 * capacity ≤ mask ∧ (mask = 7 ∨ mask / 2 < 2 * capacity)

/-! ## What an op may do -/

/-- How many more keys an op asks room for. -/
def Op.incoming : Op w V → Nat
  | .reserve more | .expect more => more.toNat
  | _ => 0

/-- The one cause for which a growing map may fail in each way. -/
def IntMap.MayFail (w : Nat) (env : Env) (t : Table V) (incoming : Nat) : Failure → Prop
  | .full => False
  | .outOfMemory => env.hasMemory = false
  | .hasherPanicked => ∃ pass slot, env.panicsAt pass slot
  -- The keys number an eighth of all that a `usize` can count.
  | .capacityOverflow => 2 ^ w ≤ 8 * (t.size + incoming + 1)

/-- Memory is there, and the hasher does not panic. -/
def Env.IsFaultless (env : Env) : Prop := env.hasMemory ∧ ∀ pass slot, ¬env.panicsAt pass slot

/-- Runs ops one after another, and goes on after a failure. It gives the ops that succeeded, each
with its output, and the last table. -/
def run (step : Env → Table V → Op w V → Result V (Output V × Table V)) (t : Table V) :
    List (Env × Op w V) → List (Op w V × Output V) × Table V
  | [] => ([], t)
  | (env, op) :: rest =>
    match step env t op with
    | .ok (output, t) => (run step t rest).map ((op, output) :: ·) id
    | .error (_, t) => run step t rest

/-- Whether the list, given these ops in turn, gives these outputs and ends as `last`. -/
def ListLongMap.Gives (list : ListLongMap V) : List (Op w V × Output V) → ListLongMap V → Prop
  | [], last => list = last
  | (op, output) :: rest, last => (list.step op).1 = output ∧ (list.step op).2.Gives rest last

end LongMap
