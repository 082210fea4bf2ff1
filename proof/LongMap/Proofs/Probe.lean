import LongMap.Spec

/-! The probe sequence is a permutation of the slots, and `distance` is its inverse. -/

namespace LongMap

variable {hash : UInt64} {slots slot step : Nat}

theorem IsSlotCount.bounds (valid : IsSlotCount slots) : 8 ≤ slots ∧ slots % 8 = 0 := by
  obtain ⟨bits, large, rfl⟩ := valid
  have := Nat.pow_dvd_pow 2 large
  have := Nat.two_pow_pos bits
  omega

theorem three_mul_offset (step : Nat) :
    3 * offset step + 5 * step = 2 * step * step * (step + 3) := by
  suffices ∃ sum, 3 * sum + 5 * step = 2 * step * step * (step + 3) by unfold offset; omega
  induction step with
  | zero => exact ⟨0, rfl⟩
  | succ step ih =>
    obtain ⟨sum, ih⟩ := ih
    exact ⟨sum + 2 * step * step + 6 * step + 1, by grind⟩

theorem offset_succ (step : Nat) :
    offset (step + 1) + 3 = offset step + 2 * (step + 1) * (step + 2) := by
  have := three_mul_offset step
  have := three_mul_offset (step + 1)
  grind

theorem probe_succ : probe hash slots (step + 1) =
    (probe hash slots step + (2 * (step + 1) * (step + 2) - 3)) % slots := by
  have := offset_succ step
  have : 3 ≤ 2 * (step + 1) * (step + 2) := by grind
  rw [probe, probe, Nat.mod_add_mod]; congr 1; omega

/-- Three times the difference of two offsets is the gap between their steps times an odd number. -/
theorem offset_add (step gap : Nat) : ∃ half : Nat,
    3 * offset (step + (gap + 1)) = 3 * offset step + (gap + 1) * (2 * half + 1) := by
  have := three_mul_offset step
  have := three_mul_offset (step + (gap + 1))
  exact ⟨3 * step * step + 3 * step * gap + gap * gap + 9 * step + 5 * gap + 1, by grind⟩

theorem probe_ne {bits later : Nat} (before : step < later) (within : later < 2 ^ bits) :
    probe hash (2 ^ bits) later ≠ probe hash (2 ^ bits) step := by
  intro same
  obtain ⟨gap, rfl⟩ : ∃ gap, later = step + (gap + 1) := ⟨later - step - 1, by omega⟩
  obtain ⟨half, factored⟩ := offset_add step gap
  have divides :=
    Nat.dvd_mul_left_of_dvd (Nat.dvd_of_mod_eq_zero (Nat.sub_mod_eq_zero_of_mod_eq same)) 3
  rw [show 3 * (_ + offset (step + (gap + 1)) - (_ + offset step)) = (gap + 1) * (2 * half + 1) by
    omega] at divides
  have odd : Nat.Coprime 2 (2 * half + 1) := by simp [Nat.Coprime]
  have := Nat.le_of_dvd (by omega) ((odd.pow_left bits).dvd_of_dvd_mul_right divides)
  omega

theorem probe_lt (positive : 0 < slots) : probe hash slots step < slots := Nat.mod_lt _ positive

theorem probes_perm (hash : UInt64) (bits : Nat) :
    ((List.range (2 ^ bits)).map (probe hash (2 ^ bits))).Perm (List.range (2 ^ bits)) := by
  have inRange {step} := probe_lt (hash := hash) (step := step) (Nat.two_pow_pos bits)
  have nodup : ((List.range (2 ^ bits)).map (probe hash (2 ^ bits))).Nodup :=
    List.pairwise_map.2 <| List.pairwise_lt_range.imp_of_mem fun _ later before =>
      (probe_ne before (List.mem_range.1 later)).symm
  refine (List.perm_ext_iff_of_nodup nodup List.nodup_range).2 fun slot => ⟨by grind, fun _ => ?_⟩
  -- If it missed a slot, there would be more distinct slots than the table has.
  refine Decidable.by_contra fun missed => ?_
  have := (List.nodup_cons.2 ⟨missed, nodup⟩).length_le_of_subset (l₂ := List.range (2 ^ bits))
    (by grind)
  grind

theorem firstStep_spec (hash : UInt64) (slots : Nat) (isWanted : Nat → Bool) (start : Nat := 0) :
    let first := firstStep hash slots isWanted start
    first ≤ max start slots ∧ (first < slots → isWanted (probe hash slots first)) ∧
      ∀ step, start ≤ step → step < first → isWanted (probe hash slots step) = false := by
  fun_induction firstStep <;> grind

theorem distance_le : distance hash slots slot ≤ slots := by
  simpa [distance] using (firstStep_spec hash slots (· = slot)).1

theorem probe_distance (reached : distance hash slots slot < slots) :
    probe hash slots (distance hash slots slot) = slot := by
  simpa [distance] using (firstStep_spec hash slots (· = slot)).2.1 reached

theorem distance_probe (valid : IsSlotCount slots) (within : step < slots) :
    distance hash slots (probe hash slots step) = step := by
  obtain ⟨bits, -, rfl⟩ := valid
  obtain ⟨-, first, earlier⟩ := firstStep_spec hash (2 ^ bits) (· = probe hash (2 ^ bits) step)
  have := earlier step
  have := fun before => probe_ne (hash := hash)
    (step := distance hash (2 ^ bits) (probe hash (2 ^ bits) step)) before within
  grind [distance]

theorem distance_lt (valid : IsSlotCount slots) :
    distance hash slots slot < slots ↔ slot < slots := by
  refine ⟨fun reached => probe_distance reached ▸ probe_lt (by omega), fun within => ?_⟩
  have ⟨bits, _, size⟩ := valid
  have := (size ▸ probes_perm hash bits).mem_iff.2 (List.mem_range.2 within)
  grind [distance_probe]

/-- `firstStep` from the start, in terms of slots. -/
theorem firstStep_before {isWanted : Nat → Bool}
    (before : distance hash slots slot < firstStep hash slots isWanted) :
    isWanted slot = false := by
  obtain ⟨_, -, earlier⟩ := firstStep_spec hash slots isWanted
  exact probe_distance (hash := hash) (slots := slots) (slot := slot) (by omega) ▸ earlier _
    (by omega) before

/-- A probe that comes before a near one is near too. -/
theorem isNear_of_le (valid : IsSlotCount slots) {other : Nat} (near : isNear hash slots slot)
    (within : slot < slots) (before : distance hash slots other ≤ distance hash slots slot) :
    isNear hash slots other := by
  have := valid.bounds
  have unwrapped step (small : home hash slots + offset step < slots) :
      probe hash slots step = home hash slots + offset step := Nat.mod_eq_of_lt small
  have := unwrapped 0; have := unwrapped 1; have := unwrapped 2
  have := distance_probe (hash := hash) (step := 0) valid
  have := distance_probe (hash := hash) (step := 1) valid
  have := distance_probe (hash := hash) (step := 2) valid
  have := probe_distance (hash := hash) (slots := slots) (slot := other)
  simp [isNear, nearPlaces, offset] at *
  have : distance hash slots other = 0 ∨ distance hash slots other = 1 ∨
    distance hash slots other = 2 := by grind
  grind

end LongMap
