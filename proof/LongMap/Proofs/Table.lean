import LongMap.Proofs.List
import LongMap.Proofs.Probe

/-! Reading and writing places, the counts, and the list of a table. -/

namespace LongMap

variable {V : Type} {hasher : Hasher} {t u : Table V} {key : Key} {value : V} {place n : Nat}

attribute [grind] Slot.isLive Slot.isEmpty Slot.isTombstone Slot.holds Slot.value? placeOfSentinel

theorem Slot.isLive_iff {slot : Slot V} : slot.isLive ↔ ∃ key value, slot = .live key value := by
  cases slot <;> simp [Slot.isLive]

theorem Slot.holds_iff {slot : Slot V} : slot.holds key ↔ ∃ value, slot = .live key value := by
  cases slot <;> simp [Slot.holds]

theorem placeOfSentinel_inj {other : Key} (first : isSentinel key) (second : isSentinel other)
    (same : placeOfSentinel n key = placeOfSentinel n other) : key = other := by
  grind [isSentinel]

/-- `f 0 + … + f (n - 1)`. -/
def sum (f : Nat → Nat) : Nat → Nat
  | 0 => 0
  | n + 1 => sum f n + f n

theorem sum_le {f g : Nat → Nat} (le : ∀ i < n, f i ≤ g i) : sum f n ≤ sum g n := by
  induction n <;> grind [sum]

theorem sum_congr {f g : Nat → Nat} (same : ∀ i < n, f i = g i) : sum f n = sum g n := by
  induction n <;> grind [sum]

theorem sum_update {f g : Nat → Nat} (i : Nat) (same : ∀ j, j ≠ i → f j = g j) (n : Nat) :
    if i < n then sum f n + g i = sum g n + f i else sum f n = sum g n := by
  induction n <;> grind [sum]

namespace Table

theorem read_of_size_le (past : t.places.size ≤ place) : t.read place = .tombstone := by
  grind [read]

theorem read_write {slot : Slot V} (within : place < t.places.size) (other : Nat) :
    (t.write place slot).read other = if other = place then slot else t.read other := by
  simp only [read, write, Array.getD_eq_getD_getElem?]; grind

theorem size_write {slot : Slot V} : (t.write place slot).places.size = t.places.size := by
  simp [write]

theorem read_new : (new n : Table V).read place = if place < n then .empty else .tombstone := by
  simp only [read, new]
  split <;> simp [Array.getElem?_append] <;> grind

theorem slots_new : (new n : Table V).slots = n := by grind [new, slots]

@[simp] theorem count_zero {test : Slot V → Bool} : t.count test 0 = 0 := rfl

theorem count_succ {test : Slot V → Bool} :
    t.count test (n + 1) = t.count test n + (test (t.read n)).toNat := by
  grind [count, List.range_succ]

theorem count_congr {test other : Slot V → Bool}
    (same : ∀ i < n, test (t.read i) = other (u.read i)) :
    t.count test n = u.count other n := List.countP_congr (by grind)

theorem count_eq_zero {test : Slot V → Bool} :
    t.count test n = 0 ↔ ∀ i < n, test (t.read i) = false := by
  simp [count]

theorem count_eq_all {test : Slot V → Bool} : t.count test n = n ↔ ∀ i < n, test (t.read i) := by
  simpa [count] using List.countP_eq_length (l := List.range n) (p := fun i => test (t.read i))

theorem count_le {test : Slot V → Bool} : t.count test n ≤ n := by
  simpa [count] using List.countP_le_length (l := List.range n)

theorem count_mono {test : Slot V → Bool} {m : Nat} (le : m ≤ n) :
    t.count test m ≤ t.count test n :=
  (List.range_sublist.2 le).countP_le

/-- The count of a table `u` that differs from `t` at one place. -/
theorem count_update (place : Nat) (same : ∀ other, other ≠ place → u.read other = t.read other)
    (test : Slot V → Bool) (n : Nat) :
    if place < n then u.count test n + (test (t.read place)).toNat =
      t.count test n + (test (u.read place)).toNat
    else u.count test n = t.count test n := by
  induction n <;> grind [count_succ, count_zero]

theorem count_not_empty :
    t.count (!·.isEmpty) n = t.count Slot.isLive n + t.count Slot.isTombstone n := by
  induction n with
  | zero => rfl
  | succ n ih => simp only [count_succ]; cases t.read n <;> grind

def Has (t : Table V) (key : Key) (value : V) : Prop := ∃ place, t.read place = .live key value

def Lacks (t : Table V) (key : Key) : Prop := ∀ place value, t.read place ≠ .live key value

/-- Induction over a fold of the places. -/
theorem fold_induction {α : Type} {f : α → Slot V → α} {start : α} (holds : Nat → α → Prop)
    (first : holds 0 start)
    (next : ∀ place < t.places.size, ∀ a, holds place a → holds (place + 1) (f a (t.read place))) :
    holds t.places.size (t.places.foldl f start) :=
  Array.foldl_induction holds first fun i a before => by simpa [read] using next i i.2 a before

theorem toList_sorted : t.toList.Sorted :=
  fold_induction (fun _ list => ListLongMap.Sorted list) .nil (by grind [ListLongMap.Sorted.insert])

end Table

namespace Valid

open Table

theorem size_eq (valid : Valid hasher t) :
    t.places.size = 0 ∧ t.slots = 0 ∨ t.places.size = t.slots + 2 ∧ IsSlotCount t.slots := by
  have := valid.shape
  have := IsSlotCount.bounds (slots := t.slots)
  grind [slots]

theorem isSlotCount (valid : Valid hasher t) (allocated : t.slots ≠ 0) : IsSlotCount t.slots := by
  grind [valid.size_eq]

theorem allocated (valid : Valid hasher t) (live : t.read place = .live key value) :
    t.slots ≠ 0 ∧ place < t.slots + 2 ∧ t.places.size = t.slots + 2 := by
  have := IsSlotCount.bounds (slots := t.slots)
  have := read_of_size_le (t := t) (place := place)
  grind [valid.size_eq]

theorem size (valid : Valid hasher t) : t.size = t.count Slot.isLive t.slots := by
  simp only [Table.size, valid.len, count_succ]; omega

theorem vacant (valid : Valid hasher t) : t.vacant = t.count Slot.isTombstone t.slots := by
  simp [Table.vacant, valid.size, valid.used, count_not_empty]

theorem used_eq (valid : Valid hasher t) : t.used = t.size + t.vacant := by
  simp [valid.vacant, valid.size, valid.used, count_not_empty]

theorem toList_spec (valid : Valid hasher t) :
    t.toList.length = t.count Slot.isLive t.places.size ∧
      ∀ key value, (key, value) ∈ t.toList ↔ ∃ place < t.places.size,
        t.read place = .live key value := by
  refine fold_induction (fun n (list : ListLongMap V) => list.length = t.count Slot.isLive n ∧
    ∀ key value, (key, value) ∈ list ↔ ∃ place < n, t.read place = .live key value) (by simp) ?_
  intro place _ list ⟨length, mem⟩
  have := valid.noDuplicates
  rw [count_succ]
  split
  next key value live =>
    have : list.remove key = list := List.filter_eq_self.2 fun ⟨_, _⟩ _ => by grind
    grind [ListLongMap.length_insert, ListLongMap.mem_insert]
  next => grind [Slot.isLive_iff]

theorem mem_toList (valid : Valid hasher t) : (key, value) ∈ t.toList ↔ t.Has key value := by
  grind [valid.toList_spec, Has, read_of_size_le]

theorem length_toList (valid : Valid hasher t) : t.toList.length = t.len := by
  rw [valid.toList_spec.1, valid.len]
  rcases valid.size_eq with ⟨none, _⟩ | ⟨size, -⟩
  · simp [*, count_succ, read_of_size_le, Slot.isLive]
  · rw [size]

theorem toList_eq (valid : Valid hasher t) {list : ListLongMap V} (sorted : list.Sorted)
    (same : ∀ key value, t.Has key value ↔ (key, value) ∈ list) : t.toList = list :=
  toList_sorted.ext sorted fun _ _ => valid.mem_toList.trans (same _ _)

theorem toList_congr (valid : Valid hasher u) (other : Valid hasher t)
    (same : ∀ key value, u.Has key value ↔ t.Has key value) : u.toList = t.toList :=
  valid.toList_eq toList_sorted fun _ _ => (same _ _).trans other.mem_toList.symm

theorem get_of_live (valid : Valid hasher t) (live : t.read place = .live key value) :
    t.toList.get key = some value :=
  toList_sorted.get_eq_some.2 (valid.mem_toList.2 ⟨place, live⟩)

theorem get_eq_none (valid : Valid hasher t) : t.toList.get key = none ↔ t.Lacks key := by
  simp only [Option.eq_none_iff_forall_ne_some, ne_eq, toList_sorted.get_eq_some, valid.mem_toList,
    Has, Lacks]
  grind

/-- What is at a sentinel's place is that sentinel. -/
theorem sentinel (valid : Valid hasher t) {stored : Key} (sentinel : isSentinel key)
    (live : t.read (placeOfSentinel t.slots key) = .live stored value) : stored = key := by
  have := valid.placed _ _ _ live
  grind [isSentinel]

/-- The size follows from the list. -/
theorem size_congr (valid : Valid hasher u) (other : Valid hasher t) (same : u.toList = t.toList) :
    u.size = t.size := by
  have live {t : Table V} (valid : Valid hasher t) key (sentinel : isSentinel key) :
      (t.read (placeOfSentinel t.slots key)).isLive = (t.toList.get key).isSome := by
    rw [Bool.eq_iff_iff, Slot.isLive_iff, Option.isSome_iff_exists]
    simp only [toList_sorted.get_eq_some, valid.mem_toList, Has]
    have := valid.placed
    grind [valid.sentinel sentinel]
  have := live valid 0 rfl; have := live valid .minValue rfl
  have := live other 0 rfl; have := live other .minValue rfl
  simp_all [Table.size, ← valid.length_toList, ← other.length_toList, placeOfSentinel,
    show Int64.minValue ≠ 0 by decide]

theorem setFloor (valid : Valid hasher t) : Valid hasher { t with floor := n } := { valid with }

theorem new (size : n = 0 ∨ IsSlotCount n) : Valid hasher (Table.new n : Table V) where
  shape := by rw [slots_new]; grind [Table.new]
  len := (count_eq_zero.2 (by grind [read_new])).symm
  used := (count_eq_zero.2 (by grind [read_new, slots_new])).symm
  padding := by grind [read_new, slots_new]
  placed := by grind [read_new]
  noDuplicates := by grind [read_new]
  reachable := by grind [read_new]
  near := by grind [read_new]

theorem toList_new (size : n = 0 ∨ IsSlotCount n) : (Table.new n : Table V).toList = [] :=
  (new (hasher := fun _ => 0) size).toList_eq .nil (by grind [Has, read_new])

end LongMap.Valid
