import LongMap.Proofs.Fixed
import LongMap.Proofs.Policy

/-! Each size that a growing map picks has room, and each change of size keeps the entries. -/

namespace LongMap.IntMap

open Table

variable {w : Nat} {V : Type} {hasher : Hasher} {env : Env} {t u : Table V}
  {slots capacity incoming : Nat}

/-- `slots` is a size of table whose load limit is at least `keys`. -/
def Holds (w slots keys : Nat) : Prop := IsSlotCount slots ∧ 2 * slots ≤ 2 ^ w ∧ 2 * keys < slots

theorem toNat_cast (small : capacity < 2 ^ w) : (capacity : BitVec w).toNat = capacity := by
  simp [Nat.mod_eq_of_lt small]

theorem Valid.counts (valid : Valid w hasher t) :
    t.used = t.size + t.vacant ∧ 2 * t.used ≤ t.slots - 1 ∧ 2 * t.slots ≤ 2 ^ w ∧
      t.floor ≤ t.slots ∧ (t.slots = 0 ∧ t.len = 0 ∨ 8 ≤ t.slots ∧ t.slots % 8 = 0) := by
  refine ⟨valid.table.used_eq, valid.loadLimit, valid.fits, by have := valid.floor; omega, ?_⟩
  refine valid.table.slots_cases.imp (fun none => ⟨none, ?_⟩) IsSlotCount.bounds
  rw [valid.table.len, count_eq_zero]
  grind [Slot.isLive_iff, valid.table.allocated]

theorem Valid.updated {list : ListLongMap V} (valid : Valid w hasher t)
    (updated : t.Updated hasher u list)
    (used : 2 * u.used ≤ t.slots - 1) : Valid w hasher u :=
  ⟨updated.valid, updated.slots ▸ valid.fits, by rwa [mask, updated.slots],
    updated.floor ▸ updated.slots ▸ valid.floor⟩

theorem Valid.setFloor {floor : Nat} (valid : Valid w hasher t)
    (reserved : floor = 0 ∨ IsSlotCount floor ∧ floor ≤ t.slots) :
    Valid w hasher { t with floor } :=
  { valid with table := valid.table.setFloor, floor := reserved }

theorem Valid.isValidMask (valid : Valid w hasher t) (allocated : t.slots ≠ 0) :
    IsValidMask (t.mask : BitVec w) := by
  have := valid.fits
  rw [IsValidMask, toNat_cast (by unfold mask; omega), mask, Nat.sub_add_cancel (by omega)]
  exact ⟨valid.table.isSlotCount allocated, by omega⟩

/-- What a failed op on a growing map `t` leaves behind. -/
structure Failed (w : Nat) (hasher : Hasher) (env : Env) (t : Table V) (incoming : Nat)
    (failure : Failure) (after : Table V) : Prop where
  valid : Valid w hasher after
  toList : after.toList = t.toList
  cause : MayFail w env t incoming failure
  counts : after.slots = t.slots ∧ after.used = t.used ∧ after.floor = t.floor
  /-- Only a purge that the hasher has stopped can have moved a key. -/
  unchanged : failure ≠ .hasherPanicked → after = t

/-- `u` is `t` after a change of capacity. -/
structure Resized (w : Nat) (hasher : Hasher) (t u : Table V) : Prop where
  valid : Valid w hasher u
  toList : u.toList = t.toList

theorem resized {floor : Nat} (repacked : t.Repacked hasher u slots)
    (room : slots = 0 ∧ t.size = 0 ∨ Holds w slots t.size)
    (reserved : floor = 0 ∨ IsSlotCount floor ∧ floor ≤ slots) :
    Resized w hasher t { u with floor } := by
  have := repacked.slots; have := repacked.used; have := Nat.two_pow_pos w
  exact ⟨⟨repacked.valid.setFloor, show 2 * u.slots ≤ _ by grind [Holds],
    show 2 * u.used ≤ u.slots - 1 by grind [Holds],
    show _ ∨ _ ∧ floor ≤ u.slots by grind⟩, repacked.toList⟩

variable (wide : 4 ≤ w)
include wide

theorem slotCount_some {mask : BitVec w} (valid : IsValidMask mask) :
    slotCount w (some mask) = mask.toNat + 1 ∧ 2 * (mask.toNat + 1) ≤ 2 ^ w := by
  have := valid.2; have := (words wide).1.bounds
  simp [slotCount, Policy.toNat_small wide, -BitVec.toNat_ofNat,
    Nat.mod_eq_of_lt (by omega : mask.toNat + 1 < 2 ^ w)]
  omega

theorem slotCount_none : 2 ^ w < 2 * slotCount w none := by
  have := words wide
  simp [slotCount]; omega

theorem slotsForCapacity_spec (positive : capacity ≠ 0) (small : capacity < 2 ^ w) :
    let slots := slotsForCapacity w capacity
    Holds w slots capacity ∧ (∀ other, IsSlotCount other → 2 * capacity < other → slots ≤ other) ∨
      2 ^ w < 2 * slots ∧ 2 ^ w ≤ 4 * capacity := by
  have spec := Policy.maskForCapacity_spec wide (capacity := (capacity : BitVec w))
  simp only [slotsForCapacity, positive, ↓reduceIte]
  split at spec <;> rename_i found <;> rw [toNat_cast small] at spec <;> rw [found]
  · obtain ⟨count, fits⟩ := slotCount_some wide spec.1
    rw [count]
    exact .inl ⟨⟨spec.1.1, fits, by have := spec.2.2; omega⟩, fun _ => spec.2.le⟩
  · exact .inr ⟨slotCount_none wide, spec⟩

theorem Valid.slotsAfterRepack (valid : Valid w hasher t) (one : incoming ≤ 1) :
    let slots := slotsAfterRepack w t incoming
    slots = 0 ∧ t.len + incoming = 0 ∨ Holds w slots (t.size + incoming) ∨
      2 ^ w < 2 * slots ∧ 2 ^ w ≤ 8 * (t.size + 1) := by
  have := valid.counts; have ⟨word, _⟩ := words wide
  unfold IntMap.slotsAfterRepack
  split
  · have := slotsForCapacity_spec wide (capacity := incoming)
    have : slotsForCapacity w 0 = 0 := rfl
    grind
  have validMask := valid.isValidMask ‹_›
  have size := valid.table.isSlotCount ‹_›
  have next := Policy.toNat_nextMask wide (size := ↑(t.size + incoming))
    (vacant := t.vacant) validMask
  have exact := Exact.nextMask_spec (size := t.size + incoming) (vacant := t.vacant) validMask.1
  have : t.mask = t.slots - 1 := rfl
  simp (disch := omega) only [toNat_cast] at next exact
  generalize Exact.nextMask .. = mask at *
  cases found : Policy.nextMask (w := w) t.mask ↑(t.size + incoming) t.vacant <;>
    simp only [found] at next <;> simp at next
  · exact .inr (.inr ⟨slotCount_none wide, by have := size.double.gap word; omega⟩)
  · obtain ⟨fits, rfl⟩ := next
    obtain ⟨count, fits⟩ := slotCount_some wide ⟨exact.1, fits⟩
    exact .inr (.inl (count ▸ ⟨exact.1, fits, by omega⟩))

theorem Valid.slotsAfterReserve (valid : Valid w hasher t) {more : BitVec w}
    (lacksRoom : (t.slots - 1) / 2 - t.used < more.toNat) :
    let slots := slotsAfterReserve w t more
    Holds w slots (t.size + more.toNat) ∧ t.slots ≤ slots ∨
      2 ^ w < 2 * slots ∧ MayFail w env t more.toNat .capacityOverflow := by
  have := valid.counts; have := words wide
  have mask : t.mask = t.slots - 1 := rfl
  have spec := Policy.maskForReserve_spec wide (mask := t.mask) (size := t.size)
    (vacant := t.vacant) (additional := more)
    (if none : t.slots = 0 then .inl ⟨by simp [mask, none], by simp [show t.vacant = 0 by omega]⟩
    else .inr (valid.isValidMask none))
  simp (disch := omega) only [toNat_cast] at spec
  unfold IntMap.slotsAfterReserve
  split at spec <;> rename_i found <;> rw [found]
  · obtain ⟨validMask, needed, ⟨-, room, -⟩, larger⟩ := spec
    obtain ⟨count, fits⟩ := slotCount_some wide validMask
    exact .inl (count ▸ ⟨⟨validMask.1, fits, by omega⟩, by grind⟩)
  · exact .inr ⟨slotCount_none wide, by simp only [MayFail]; omega⟩

omit wide in
theorem Valid.repackTo (valid : Valid w hasher t)
    (size : slots = 0 ∧ t.len = 0 ∨ Holds w slots t.size ∨
      2 ^ w < 2 * slots ∧ MayFail w env t incoming .capacityOverflow) :
    Ensures (repackTo w hasher env t slots) (fun u => t.Repacked hasher u slots ∧ 2 * slots ≤ 2 ^ w)
      (fun (failure, u) => Failed w hasher env t incoming failure u) := by
  have := valid.counts
  unfold IntMap.repackTo allocationFailure
  split
  · subst slots
    have purged := valid.table.purge env.panicsAt
    cases result : t.purge hasher env.panicsAt
    · obtain ⟨moved, panics⟩ := purged.of_error result
      exact ⟨valid.updated moved.toUpdated (by have := moved.used; omega), moved.toList, panics,
        ⟨moved.slots, moved.used, moved.floor⟩, (absurd rfl ·)⟩
    · exact ⟨purged.of_ok result, valid.fits⟩
  by_cases large : 2 ^ w < 2 * slots
  · rw [if_pos large]; exact ⟨valid, rfl, by grind [Holds], by simp, fun _ => rfl⟩
  by_cases refused : slots ≠ 0 ∧ !env.hasMemory
  · rw [if_neg large, if_pos refused]
    exact ⟨valid, rfl, by simpa [MayFail] using refused.2, by simp, fun _ => rfl⟩
  · rw [if_neg large, if_neg refused]
    exact ⟨valid.table.rehashInto (by grind [Holds]) (by grind [Holds, Table.size])
      (by grind [Holds]), by omega⟩

theorem Valid.makeRoom (valid : Valid w hasher t) (key : Key) :
    Ensures (makeRoom w hasher env t key)
      (fun (place, u) => Resized w hasher t u ∧ u.floor = t.floor ∧ 0 < room u ∧
        u.freePlace key (hasher key) = some place)
      (fun (failure, u) => Failed w hasher env t 0 failure u) := by
  have := valid.counts; have := valid.floor
  have size : Holds w (slotsForOneMore w t) (t.size + 1) ∨
      2 ^ w < 2 * slotsForOneMore w t ∧ 2 ^ w ≤ 8 * (t.size + 1) := by
    have := valid.slotsAfterRepack wide (Nat.le_refl 1)
    grind [slotsForOneMore, Holds]
  have floor : t.floor ≤ slotsForOneMore w t := Nat.le_max_right ..
  refine (valid.repackTo (by grind [Holds, MayFail])).bind fun u ⟨repacked, _⟩ => ?_
  obtain ⟨count, fits, room⟩ := size.resolve_right (by omega)
  have := count.bounds; have := repacked.slots; have := repacked.used
  have := repacked.valid.used_eq
  obtain ⟨place, free⟩ := repacked.valid.exists_freePlace (key := key) (by omega) (by omega)
  simp only [free]
  exact ⟨resized (floor := u.floor) repacked (.inr ⟨count, fits, by omega⟩)
    (by grind [repacked.floor]), repacked.floor,
    by simp only [IntMap.room, mask]; omega, free⟩

theorem Valid.repack (valid : Valid w hasher t) :
    Ensures (repack w hasher env t) (fun u => Resized w hasher t u ∧ u.vacant = 0)
      (fun (failure, u) => Failed w hasher env t 0 failure u) := by
  have size := valid.slotsAfterRepack wide (Nat.zero_le 1)
  refine (valid.repackTo (by grind [MayFail])).bind fun u ⟨repacked, _⟩ => ?_
  exact ⟨resized repacked (by grind [Table.size]) (.inl rfl), repacked.vacant valid.table⟩

theorem Valid.expect (valid : Valid w hasher t) (more : BitVec w) :
    Ensures (expect w hasher env t more) (fun u => Resized w hasher t u ∧ more.toNat ≤ room u)
      (fun (failure, u) => Failed w hasher env t more.toNat failure u) := by
  unfold IntMap.expect
  split
  case isFalse => exact ⟨⟨valid, rfl⟩, by omega⟩
  have size := valid.slotsAfterReserve (env := env) wide ‹_›
  have := valid.floor
  refine (valid.repackTo (by grind [Holds])).imp fun u ⟨repacked, _⟩ => ?_
  obtain ⟨⟨count, fits, room⟩, larger⟩ := size.resolve_right (by omega)
  exact ⟨resized (floor := u.floor) repacked (.inr ⟨count, fits, by omega⟩)
    (by grind [repacked.floor]),
    by simp only [IntMap.room, mask, repacked.slots, repacked.used]; omega⟩

theorem Valid.reserve (valid : Valid w hasher t) (more : BitVec w) :
    Ensures (reserve w hasher env t more)
      (fun u => Resized w hasher t u ∧ more.toNat ≤ room u ∧
        (0 < more.toNat → 2 * (u.size + more.toNat) < u.floor))
      (fun (failure, u) => Failed w hasher env t more.toNat failure u) := by
  refine (valid.expect wide more).bind fun u ⟨resized, room⟩ => ?_
  unfold keepRoomFor
  split
  case isFalse => exact ⟨resized, room, by omega⟩
  have := resized.valid.counts; have := resized.valid.floor
  have : more.toNat ≤ (u.slots - 1) / 2 - u.used := room
  obtain ⟨⟨count, -, holds⟩, least⟩ :=
    (slotsForCapacity_spec wide (capacity := u.size + more.toNat) (by omega)
    (by omega)).resolve_right (by omega)
  have := least _ (resized.valid.table.isSlotCount (by omega)) (by omega)
  exact ⟨⟨resized.valid.setFloor (by grind), resized.toList⟩, room,
    fun _ => Nat.lt_of_lt_of_le holds (Nat.le_max_right ..)⟩

theorem Valid.shrinkTo (valid : Valid w hasher t) (least : BitVec w) :
    Ensures (shrinkTo w hasher env t least) (Resized w hasher t)
      (fun (failure, u) => Failed w hasher env t 0 failure u) := by
  have := valid.counts; have := least.isLt; have := words wide
  have none : slotsForCapacity w 0 = 0 := rfl
  have floor {slots} (size : slots = 0 ∨ IsSlotCount slots) (fits : 2 * slots ≤ 2 ^ w) :
      let floor := min (slotsForCapacity w least.toNat) slots
      floor = 0 ∨ IsSlotCount floor ∧ floor ≤ slots := by
    have := slotsForCapacity_spec wide (capacity := least.toNat)
    grind [Holds]
  simp only [IntMap.shrinkTo]
  generalize keys : max (max t.size _) _ = capacity
  split
  case isFalse =>
    exact ⟨valid.setFloor (floor valid.table.slots_cases valid.fits), rfl⟩
  have size : slotsForCapacity w capacity = 0 ∧ t.len = 0 ∨
      Holds w (slotsForCapacity w capacity) t.size := by
    by_cases empty : capacity = 0
    · exact .inl ⟨empty ▸ none, by omega⟩
    · obtain ⟨⟨count, fits, _⟩, -⟩ :=
        (slotsForCapacity_spec wide empty (by omega)).resolve_right (by omega)
      exact .inr ⟨count, fits, by omega⟩
  refine (valid.repackTo (size.imp_right .inl)).bind fun u ⟨repacked, fits⟩ => ?_
  rw [repacked.slots]
  exact resized repacked (size.imp_left (by grind [Table.size])) (floor (by grind [Holds]) fits)

theorem valid_withCapacity {capacity : BitVec w} (made : withCapacity w env capacity = .ok t) :
    Valid w hasher t ∧ t.toList = [] ∧ capacity.toNat ≤ room t ∧ t.floor = t.slots := by
  have spec := slotsForCapacity_spec wide (capacity := capacity.toNat) (small := capacity.isLt)
  have none : slotsForCapacity w 0 = 0 := rfl
  simp only [withCapacity] at made
  split at made
  · contradiction
  have : 2 * slotsForCapacity w capacity.toNat ≤ 2 ^ w := by grind [allocationFailure]
  have ⟨size, room⟩ :
    (slotsForCapacity w capacity.toNat = 0 ∨ IsSlotCount (slotsForCapacity w capacity.toNat)) ∧
    2 * capacity.toNat ≤ slotsForCapacity w capacity.toNat - 1 := by grind [Holds]
  generalize slotsForCapacity w capacity.toNat = slots at *
  cases made
  have count : ({ Table.new slots with floor := slots } : Table V).slots = slots := slots_new
  exact ⟨⟨(LongMap.Valid.new size).setFloor, by grind, Nat.zero_le _, by grind⟩,
    LongMap.Valid.toList_new size,
    by rw [IntMap.room, mask, count]; show _ ≤ _ - 0; omega, count.symm⟩

theorem withCapacity_error {capacity : BitVec w} {failure : Failure}
    (fails : withCapacity (V := V) w env capacity = .error failure) :
    MayFail w env (Table.new 0 : Table V) capacity.toNat failure := by
  have := slotsForCapacity_spec wide (capacity := capacity.toNat) (small := capacity.isLt)
  have : slotsForCapacity w 0 = 0 := rfl
  grind [withCapacity, allocationFailure, MayFail, Holds]

end LongMap.IntMap
