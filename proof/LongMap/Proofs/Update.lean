import LongMap.Proofs.Search

/-! Each write to a table keeps it valid, and changes its list as it should. -/

namespace LongMap

open Table

variable {V : Type} {hasher : Hasher} {t u : Table V} {key : Key} {value old : V} {place : Nat}

/-- `u` is valid, has the entries of `list`, and has the slots and the floor of `t`. -/
structure Table.Updated (hasher : Hasher) (t u : Table V) (list : ListLongMap V) : Prop where
  valid : Valid hasher u
  toList : u.toList = list
  slots : u.slots = t.slots
  floor : u.floor = t.floor

namespace Valid

/-- A write that leaves its place not empty. The hypotheses are the clauses for that place. -/
theorem write (valid : Valid hasher t) {slot : Slot V} (within : place < t.places.size)
    (places : u.places = (t.write place slot).places) (notEmpty : slot.isEmpty = false)
    (len : u.len + (t.read place).isLive.toNat = t.len + slot.isLive.toNat)
    (used : u.used = t.used + (t.read place).isEmpty.toNat)
    (far : u.hasFarKeys = false → t.hasFarKeys = false)
    (entry : ∀ key value, slot = .live key value →
      (if isSentinel key then place = placeOfSentinel t.slots key else place < t.slots) ∧
      (∀ other value, t.read other = .live key value → other = place) ∧
      (place < t.slots → (u.hasFarKeys = false → isNear (hasher key) t.slots place) ∧
        ∀ other, distance (hasher key) t.slots other < distance (hasher key) t.slots place →
          (t.read other).isEmpty = false)) :
    Valid hasher u ∧ u.slots = t.slots ∧
      ∀ other, u.read other = if other = place then slot else t.read other := by
  have size : u.places.size = t.places.size := by rw [places, size_write]
  have slots : u.slots = t.slots := by simp [Table.slots, size]
  have read other : u.read other = if other = place then slot else t.read other := by
    rw [← read_write within, Table.read, places]; rfl
  have count := count_update (t := t) (u := u) place (by grind)
  have : place < t.slots + 2 := by grind [Table.slots]
  refine ⟨?_, slots, read⟩
  constructor <;> try rw [slots]
  · exact size ▸ valid.shape
  · grind [valid.padding]
  · grind [valid.len, count Slot.isLive (t.slots + 2), -Slot.isLive]
  · have := valid.used; have := count (!·.isEmpty) t.slots; have := valid.padding place
    grind [-Slot.isEmpty, Bool.toNat]
  · have := valid.placed; grind [-placeOfSentinel]
  · have := valid.noDuplicates; grind
  · have := valid.reachable; grind [-Slot.isEmpty]
  · have := valid.near; grind

theorem replace (valid : Valid hasher t) (live : t.read place = .live key old) :
    t.Updated hasher (t.write place (.live key value)) (t.toList.insert key value) := by
  have unique other value := valid.noDuplicates _ other _ _ value live
  obtain ⟨after, slots, read⟩ := valid.write (u := t.write place (.live key value))
    (by grind [valid.allocated live]) rfl rfl (by rw [live]; rfl) (by rw [live]; rfl) id (by
      rintro _ _ ⟨⟩
      exact ⟨valid.placed _ _ _ live, by grind, fun within =>
        ⟨valid.near _ _ _ live within, fun other => valid.reachable _ _ _ other live within⟩⟩)
  refine ⟨after, after.toList_eq toList_sorted.insert fun _ _ => ?_, slots, rfl⟩
  simp only [ListLongMap.mem_insert, valid.mem_toList, Has, read]
  grind

theorem take_read (valid : Valid hasher t) (live : t.read place = .live key old) :
    Valid hasher (t.take place) ∧ (t.take place).slots = t.slots ∧
      ∀ other, (t.take place).read other = if other = place then .tombstone else t.read other := by
  have := valid.allocated live
  have : t.len ≠ 0 := by rw [valid.len, Ne, count_eq_zero]; grind
  exact valid.write (by omega) rfl rfl (by rw [live]; show t.len - 1 + 1 = t.len; omega)
    (by rw [live]; rfl) id nofun

theorem take (valid : Valid hasher t) (live : t.read place = .live key old) :
    t.Updated hasher (t.take place) (t.toList.remove key) := by
  have unique other value := valid.noDuplicates _ other _ _ value live
  obtain ⟨after, slots, read⟩ := valid.take_read live
  refine ⟨after, after.toList_eq toList_sorted.remove fun _ _ => ?_, slots, rfl⟩
  simp only [ListLongMap.mem_remove, valid.mem_toList, Has, read]
  grind

theorem freePlace (valid : Valid hasher t) (allocated : t.slots ≠ 0) (lacks : t.Lacks key)
    (free : t.freePlace key (hasher key) = some place) :
    (t.read place).isLive = false ∧
      (if isSentinel key then place = placeOfSentinel t.slots key else place < t.slots) ∧
      (place < t.slots → ∀ other,
        distance (hasher key) t.slots other < distance (hasher key) t.slots place →
          (t.read other).isLive) := by
  cases sentinel : isSentinel key <;> simp [Table.freePlace, sentinel] at free
  · grind [firstFree_eq_some (valid.isSlotCount allocated) free, -Slot.isLive]
  · subst free
    exact ⟨by grind [Slot.isLive_iff, Lacks, valid.sentinel sentinel], rfl, by grind⟩

theorem fill_read (valid : Valid hasher t) (allocated : t.slots ≠ 0) (lacks : t.Lacks key)
    (free : t.freePlace key (hasher key) = some place) (value : V) :
    let u := t.fill place key (hasher key) value
    Valid hasher u ∧ u.slots = t.slots ∧
      ∀ other, u.read other = if other = place then .live key value else t.read other := by
  obtain ⟨notLive, placed, path⟩ := valid.freePlace allocated lacks free
  refine valid.write (by grind [Table.slots]) rfl rfl (by rw [notLive]; rfl) rfl
    (by simp +contextual [Table.fill, fillNear, Table.write]) ?_
  rintro _ _ ⟨⟩
  exact ⟨placed, by grind [Lacks], fun within =>
    ⟨by simp [Table.fill, fillNear, Table.write, within],
      fun other => by grind [path within other]⟩⟩

theorem fill (valid : Valid hasher t) (allocated : t.slots ≠ 0) (lacks : t.Lacks key)
    (free : t.freePlace key (hasher key) = some place) :
    t.Updated hasher (t.fill place key (hasher key) value) (t.toList.insert key value) := by
  obtain ⟨after, slots, read⟩ := valid.fill_read allocated lacks free value
  have := (valid.freePlace allocated lacks free).1
  refine ⟨after, after.toList_eq toList_sorted.insert fun _ _ => ?_, slots, rfl⟩
  simp only [ListLongMap.mem_insert, valid.mem_toList, Has, read]
  grind [Lacks]

/-- A key moves to a tombstone that is before it on its path. -/
theorem moveEntry (valid : Valid hasher t) {source target : Nat}
    (live : t.read source = .live key value)
    (within : source < t.slots) (free : t.read target = .tombstone)
    (before : distance (hasher key) t.slots target < distance (hasher key) t.slots source) :
    t.Updated hasher (t.moveEntry source target) t.toList ∧
      ∀ other, (t.moveEntry source target).read other =
        if other = target then .live key value
        else if other = source then .tombstone else t.read other := by
  have size := valid.isSlotCount (by omega)
  have : target < t.slots := (distance_lt size).1 (Nat.lt_of_lt_of_le before distance_le)
  have ne : target ≠ source := by grind
  have allocated := valid.allocated live
  have : t.len ≠ 0 := by rw [valid.len, Ne, count_eq_zero]; grind
  -- It is a removal, and then a write.
  obtain ⟨taken, takenSlots, takenRead⟩ := valid.take_read live
  obtain ⟨after, slots, read⟩ := taken.write (u := t.moveEntry source target) (place := target)
    (slot := .live key value) (by grind [Table.slots])
    (by simp [Table.moveEntry, Table.take, Table.write, live, Array.setIfInBounds_comm _ _ ne]) rfl
    (by rw [takenRead]; grind [Table.moveEntry, Table.take, Table.write])
    (by rw [takenRead]; grind [Table.moveEntry, Table.take, Table.write]) id (by
      rintro _ _ ⟨⟩
      simp only [takenSlots, takenRead]
      refine ⟨by grind [valid.placed _ _ _ live], fun other value => ?_,
        fun _ => ⟨fun near => ?_, fun other => ?_⟩⟩
      · grind [valid.noDuplicates _ other _ _ value live]
      · exact isNear_of_le size (valid.near _ _ _ live within near) within (by omega)
      · grind [valid.reachable _ _ _ other live within])
  simp only [takenRead] at read
  refine ⟨⟨after, after.toList_congr valid fun _ _ => ?_, by omega, rfl⟩, read⟩
  simp only [Has, read]
  exact ⟨by grind, fun ⟨place, _⟩ => ⟨if place = source then target else place, by grind⟩⟩

theorem slots_cases (valid : Valid hasher t) : t.slots = 0 ∨ IsSlotCount t.slots := by
  grind [valid.size_eq]

theorem clear (valid : Valid hasher t) : t.Updated hasher t.clear [] :=
  ⟨(new valid.slots_cases).setFloor, toList_new valid.slots_cases, slots_new, rfl⟩

end LongMap.Valid
