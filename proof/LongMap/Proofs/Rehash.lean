import LongMap.Proofs.Update

/-! A rehash into enough slots keeps the entries, and leaves no tombstone. -/

namespace LongMap

open Table

variable {V : Type} {hasher : Hasher} {t u : Table V} {slots next : Nat}

/-- `u` is valid, has the entries and the floor of `t`, and has `slots` slots and no tombstone. -/
structure Table.Repacked (hasher : Hasher) (t u : Table V) (slots : Nat) : Prop where
  valid : Valid hasher u
  toList : u.toList = t.toList
  slots : u.slots = slots
  floor : u.floor = t.floor
  used : u.used = t.size

theorem Table.Repacked.vacant (repacked : t.Repacked hasher u slots) (valid : Valid hasher t) :
    u.vacant = 0 := by
  rw [Table.vacant, repacked.used, repacked.valid.size_congr valid repacked.toList, Nat.sub_self]

/-- `u` has the entries from the places of `t` before `next`. -/
structure Rehashing (hasher : Hasher) (t : Table V) (slots next : Nat) (u : Table V) : Prop where
  valid : Valid hasher u
  size : u.slots = slots
  floor : u.floor = t.floor
  has : ∀ key value, u.Has key value ↔ ∃ place < next, t.read place = .live key value
  noTombstone : ∀ slot < slots, u.read slot ≠ .tombstone
  used : u.used = t.count Slot.isLive (min next t.slots)

theorem Valid.exists_freePlace (valid : Valid hasher t) {key : Key} (allocated : t.slots ≠ 0)
    (room : isSentinel key = false → t.size < t.slots) :
    ∃ place, t.freePlace key (hasher key) = some place := by
  have := firstFree_eq_none (hash := hasher key) (valid.isSlotCount allocated)
  rw [← Option.ne_none_iff_exists']
  grind [Table.freePlace, valid.size]

theorem Rehashing.step (before : Rehashing hasher t slots next u) (valid : Valid hasher t)
    (room : t.size ≤ slots) (allocated : t.len ≠ 0 → slots ≠ 0) :
    Rehashing hasher t slots (next + 1) (rehashSlot hasher u (t.read next)) := by
  obtain ⟨target, rfl, floor, has, noTombstone, used⟩ := before
  have counted : t.count Slot.isLive (min (next + 1) t.slots) =
      u.used + if next < t.slots then (t.read next).isLive.toNat else 0 := by
    split
    · rw [used, Nat.min_eq_left (by omega), Nat.min_eq_left (by omega), count_succ]
    · rw [used, Nat.min_eq_right (by omega), Nat.min_eq_right (by omega)]; rfl
  unfold rehashSlot
  split
  next key value live =>
    have placed := valid.placed _ _ _ live
    have allocated := allocated (by rw [valid.len, Ne, count_eq_zero]; grind [valid.allocated live])
    have lacks : u.Lacks key := fun place value found => by
      obtain ⟨other, _, same⟩ := (has key value).1 ⟨place, found⟩
      grind [valid.noDuplicates _ _ _ _ _ live same]
    have := count_mono (t := t) (test := Slot.isLive) (Nat.min_le_right (next + 1) t.slots)
    obtain ⟨place, free⟩ := target.exists_freePlace (key := key) allocated
      (by have := valid.size; have := target.used_eq; grind)
    obtain ⟨notLive, where', -⟩ := target.freePlace allocated lacks free
    obtain ⟨after, size, read⟩ := target.fill_read allocated lacks free value
    simp only [free]
    refine ⟨after, size, floor, fun other otherValue => ?_, by grind, ?_⟩
    · have := has other otherValue
      simp only [Has, read] at *
      grind
    · show u.used + (u.read place).isEmpty.toNat = _
      have := noTombstone place; have := target.padding place
      cases _ : u.read place <;> grind
  next => exact ⟨target, rfl, floor, by grind, noTombstone, by grind [Slot.isLive_iff]⟩

theorem Valid.rehashInto (valid : Valid hasher t) (size : slots = 0 ∨ IsSlotCount slots)
    (room : t.size ≤ slots) (allocated : t.len ≠ 0 → slots ≠ 0) :
    t.Repacked hasher (t.rehashInto hasher slots) slots := by
  have read place : ({ Table.new slots with floor := t.floor } : Table V).read place = _ := read_new
  have done : Rehashing hasher t slots t.places.size (t.rehashInto hasher slots) :=
    fold_induction (Rehashing hasher t slots)
      ⟨(new size).setFloor, slots_new, rfl, by simp only [Has, read]; grind, by grind,
        by simp [Table.new]⟩
      fun _ _ _ before => before.step valid room allocated
  refine ⟨done.valid, done.valid.toList_eq toList_sorted fun _ _ => ?_, done.size, done.floor, ?_⟩
  · rw [done.has, valid.toList_spec.2]
  · rw [done.used, valid.size, Nat.min_eq_right (show t.slots ≤ t.places.size from Nat.sub_le ..)]

end LongMap
