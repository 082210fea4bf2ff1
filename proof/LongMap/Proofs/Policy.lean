import LongMap.Proofs.Probe

/-! The policy on machine words gives what exact arithmetic gives. -/

namespace LongMap

variable {w : Nat} {n m : Nat}

theorem IsSlotCount.double (valid : IsSlotCount n) : IsSlotCount (2 * n) :=
  let ⟨bits, _, _⟩ := valid; ⟨bits + 1, by omega, by omega⟩

theorem IsSlotCount.half (valid : IsSlotCount n) (large : 8 < n) : IsSlotCount (n / 2) := by
  obtain ⟨_ | bits, _, rfl⟩ := valid
  · omega
  · exact ⟨bits, by have : bits ≠ 2 := (by rintro rfl; omega); omega, by omega⟩

/-- No power of two lies between another and its double. -/
theorem IsSlotCount.gap (first : IsSlotCount n) (second : IsSlotCount m) (less : n < m) :
    2 * n ≤ m := by
  obtain ⟨a, -, rfl⟩ := first
  obtain ⟨b, -, rfl⟩ := second
  have := Nat.pow_le_pow_right (n := 2) (i := a + 1) (by omega)
    ((Nat.pow_lt_pow_iff_right (by omega)).1 less)
  omega

theorem words (wide : 4 ≤ w) : IsSlotCount (2 ^ w) ∧ 16 ≤ 2 ^ w :=
  ⟨⟨w, by omega, rfl⟩, Nat.pow_le_pow_right (n := 2) (by omega) wide⟩

namespace Exact

theorem halveWhileSparse_spec {size mask : Nat} (valid : IsSlotCount (mask + 1)) :
    let next := halveWhileSparse size mask
    IsSlotCount (next + 1) ∧ next ≤ mask ∧ (2 * size ≤ mask → 2 * size ≤ next) := by
  fun_induction halveWhileSparse
  next mask _ ih =>
    have := valid.bounds
    have := ih ((by omega : (mask + 1) / 2 = mask / 2 + 1) ▸ valid.half (by omega))
    grind
  next => grind

theorem nextMask_spec {mask size vacant : Nat} (valid : IsSlotCount (mask + 1)) :
    let next := nextMask mask size vacant
    IsSlotCount (next + 1) ∧ (next ≤ mask ∨ next ≤ 2 * mask + 1 ∧ 3 * mask ≤ 10 * size) ∧
      (2 * (size + vacant) ≤ mask + 1 → 2 * size ≤ next) := by
  have := valid.bounds
  have := halveWhileSparse_spec (size := size) valid
  have := halveWhileSparse_spec (size := size) (mask := 2 * mask + 1) valid.double
  grind [nextMask]

theorem IsMaskFor.le {capacity mask : Nat} (least : IsMaskFor capacity mask) (valid : IsSlotCount n)
    (room : 2 * capacity < n) : mask + 1 ≤ n := by
  have := valid.bounds; have := valid.gap least.1; have := least.2
  omega

end Exact

namespace Policy

variable {mask size vacant capacity additional : BitVec w} (wide : 4 ≤ w)

include wide

theorem toNat_small (small : n < 16) : (BitVec.ofNat w n).toNat = n :=
  Nat.mod_eq_of_lt (by have := words wide; omega)

theorem toNat_maxMask : (maxMask : BitVec w).toNat + 1 = 2 ^ w / 2 := by
  have := (words wide).1.bounds
  simp [maxMask]; omega

theorem toNat_loadLimit : (loadLimit mask).toNat = mask.toNat / 2 := by
  simp [loadLimit, toNat_small wide, -BitVec.toNat_ofNat]

theorem toNat_double (fits : 2 * mask.toNat + 1 < 2 ^ w) :
    (2 * mask + 1).toNat = 2 * mask.toNat + 1 := by
  simp [toNat_small wide, -BitVec.toNat_ofNat, Nat.mod_eq_of_lt fits]

omit wide in
theorem toNat_checkedAdd : (checkedAdd size vacant).map BitVec.toNat =
    if size.toNat + vacant.toNat < 2 ^ w then some (size.toNat + vacant.toNat) else none := by
  have := @Nat.mod_eq_of_lt (size.toNat + vacant.toNat) (2 ^ w)
  by_cases fits : size.toNat + vacant.toNat < 2 ^ w <;> simp_all [checkedAdd, BitVec.uaddOverflow]

theorem isWithinLimit_iff : isWithinLimit mask size vacant ↔
    2 * (size.toNat + vacant.toNat) ≤ mask.toNat := by
  have sum := toNat_checkedAdd (size := size) (vacant := vacant)
  have := mask.isLt; have := words wide
  simp only [isWithinLimit, saturatingAdd, decide_eq_true_eq, BitVec.le_def, toNat_loadLimit wide]
  cases _ : checkedAdd size vacant <;> simp_all <;> omega

theorem isWorthSweeping_iff : isWorthSweeping mask vacant ↔ 5 * vacant.toNat > mask.toNat := by
  simp [isWorthSweeping, BitVec.lt_def, toNat_small wide, -BitVec.toNat_ofNat]; omega

theorem toNat_doubled : (doubled mask).map BitVec.toNat =
    if 2 * (mask.toNat + 1) < 2 ^ w then some (2 * mask.toNat + 1) else none := by
  have := toNat_maxMask wide; have := (words wide).1.bounds
  have := toNat_double wide (mask := mask)
  simp only [doubled, BitVec.lt_def]
  split <;> split <;> simp only [Option.map_some, Option.map_none, Option.some.injEq] <;> omega

theorem toNat_halveWhileSparse (valid : IsSlotCount (mask.toNat + 1)) :
    (halveWhileSparse size mask).toNat = Exact.halveWhileSparse size.toNat mask.toNat := by
  have seven : (minMask : BitVec w).toNat = 7 := toNat_small (n := 7) wide (by omega)
  fun_induction halveWhileSparse <;> rw [Exact.halveWhileSparse] <;> have := valid.bounds <;>
    simp only [GT.gt, BitVec.lt_def, BitVec.toNat_ushiftRight, Nat.shiftRight_eq_div_pow] at *
  next mask _ ih =>
    rw [if_pos (by omega),
      ih ((by omega : (mask.toNat + 1) / 2 = mask.toNat / 2 ^ 1 + 1) ▸ valid.half (by omega))]
  next => rw [if_neg (by omega)]

theorem toNat_nextMask (valid : IsValidMask mask) :
    let exact := Exact.nextMask mask.toNat size.toNat vacant.toNat
    (nextMask mask size vacant).map BitVec.toNat =
      if 2 * exact < 2 ^ w then some exact else none := by
  obtain ⟨valid, fits⟩ := valid
  have := valid.bounds; have := (words wide).1.bounds
  have grows : (!isWithinLimit mask size vacant && !isWorthSweeping mask vacant) ↔
      2 * (size.toNat + vacant.toNat) ≥ mask.toNat ∧ 5 * vacant.toNat ≤ mask.toNat := by
    simp [← Bool.not_eq_true, isWithinLimit_iff wide, isWorthSweeping_iff wide]; omega
  simp only [nextMask, Exact.nextMask, grows]
  split
  · -- A table that has to double is too full to halve again.
    have stays : Exact.halveWhileSparse size.toNat (2 * mask.toNat + 1) = 2 * mask.toNat + 1 := by
      rw [Exact.halveWhileSparse, if_neg (by omega)]
    have double := toNat_doubled wide (mask := mask)
    have := valid.double.gap (words wide).1
    cases found : doubled mask <;> simp [found] at double
    · rw [stays, if_neg (by omega)]; rfl
    · rw [stays, if_pos (by omega)]
      rw [Option.map_some, Option.map_some, toNat_halveWhileSparse wide
        (by rw [double.2]; exact valid.double), double.2, stays]
  · have := Exact.halveWhileSparse_spec (size := size.toNat) valid
    rw [if_pos (by omega)]; simp [toNat_halveWhileSparse wide valid]

omit wide in
theorem or_seven (bits : Nat) : (2 ^ bits - 1) ||| 7 = 2 ^ max bits 3 - 1 :=
  Nat.eq_of_testBit_eq fun i => by
    rw [Nat.testBit_or, show 7 = 2 ^ 3 - 1 from rfl]; simp only [Nat.testBit_two_pow_sub_one]; grind

theorem nextPowerOfTwo_spec {a : BitVec w} (fits : 2 * a.toNat ≤ 2 ^ w) :
    ∃ bits, (nextPowerOfTwo a).toNat = 2 ^ bits ∧ a.toNat ≤ 2 ^ bits ∧
      (bits = 0 ∨ 2 ^ bits < 2 * a.toNat) := by
  unfold nextPowerOfTwo
  split
  · exact ⟨0, toNat_small (n := 1) wide (by omega), ‹_›, .inl rfl⟩
  · have := Nat.lt_log2_self (n := a.toNat - 1)
    have := Nat.log2_self_le (n := a.toNat - 1) (by omega)
    exact ⟨(a.toNat - 1).log2 + 1, by rw [BitVec.toNat_twoPow, Nat.mod_eq_of_lt (by omega)],
      by omega, by omega⟩

theorem maskForCapacity_spec :
    match maskForCapacity capacity with
    | some mask => IsValidMask mask ∧ Exact.IsMaskFor capacity.toNat mask.toNat
    | none => 2 ^ w ≤ 4 * capacity.toNat := by
  have := toNat_maxMask wide; have ⟨word, _⟩ := words wide; have := word.bounds
  simp only [maskForCapacity, GT.gt, BitVec.lt_def, toNat_loadLimit wide]
  by_cases large : (maxMask : BitVec w).toNat / 2 < capacity.toNat <;> simp only [large, ↓reduceIte]
  · omega
  have double := toNat_double wide (mask := capacity) (by omega)
  obtain ⟨bits, power, enough, least⟩ := nextPowerOfTwo_spec wide (a := 2 * capacity + 1) (by omega)
  have one : (1 : BitVec w).toNat = 1 := toNat_small (n := 1) wide (by omega)
  have seven : (minMask : BitVec w).toNat = 7 := toNat_small (n := 7) wide (by omega)
  have := Nat.two_pow_pos bits
  have value : ((nextPowerOfTwo (2 * capacity + 1) - 1) ||| minMask).toNat + 1 =
      2 ^ max bits 3 := by
    have := Nat.two_pow_pos (max bits 3)
    rw [BitVec.toNat_or, BitVec.toNat_sub_of_le (by rw [BitVec.le_def]; omega), one, seven, power,
      or_seven]
    omega
  generalize (_ ||| minMask : BitVec w) = mask at *
  have valid : IsSlotCount (mask.toNat + 1) := ⟨_, by omega, value⟩
  have := valid.bounds
  have least : Exact.IsMaskFor capacity.toNat mask.toNat := by
    have := Nat.pow_le_pow_right (n := 2) (by omega) (Nat.le_max_left bits 3)
    refine ⟨valid, by omega, ?_⟩
    rcases Nat.le_total bits 3 with small | large
    · rw [Nat.max_eq_right small] at value; omega
    · rw [Nat.max_eq_left large] at value; omega
  have := least.le (word.half (by omega)) (by omega)
  exact ⟨⟨valid, by omega⟩, least⟩

/-- The mask may also be 0, which is that of an unallocated table. -/
theorem maskForReserve_spec (valid : mask = 0 ∧ vacant = 0 ∨ IsValidMask mask) :
    match maskForReserve mask size vacant additional with
    | some next => IsValidMask next ∧
      ∃ needed, Exact.IsMaskFor (size.toNat + additional.toNat) needed ∧ next.toNat =
        max needed (if 5 * vacant.toNat > mask.toNat then mask.toNat else 2 * mask.toNat + 1)
    | none => 2 ^ w ≤ 2 * (mask.toNat + 1) ∧ 5 * vacant.toNat ≤ mask.toNat ∨
      2 ^ w ≤ 4 * (size.toNat + additional.toNat) := by
  have sum := toNat_checkedAdd (size := size) (vacant := additional)
  unfold maskForReserve
  cases added : checkedAdd size additional <;> simp [added] at sum
  · exact .inr (by omega)
  rename_i total
  have least := maskForCapacity_spec wide (capacity := total)
  simp only [Option.bind_eq_bind, Option.bind_some, isWorthSweeping_iff wide, ← sum.2]
  cases found : maskForCapacity total <;> simp only [found] at least
  · exact .inr least
  rename_i needed
  have := least.1.1.bounds
  have larger (floor : BitVec w) (valid : 7 < floor.toNat → IsValidMask floor) :
      match (if needed < floor then some floor else some needed) with
      | some next => IsValidMask next ∧ ∃ needed,
        Exact.IsMaskFor total.toNat needed ∧ next.toNat = max needed floor.toNat
      | none => 2 ^ w ≤ 2 * (mask.toNat + 1) ∧ 5 * vacant.toNat ≤ mask.toNat ∨
        2 ^ w ≤ 4 * total.toNat := by
    by_cases less : needed < floor <;> simp only [less, ↓reduceIte] <;> rw [BitVec.lt_def] at less
    · exact ⟨valid (by omega), _, least.2, by omega⟩
    · exact ⟨least.1, _, least.2, by omega⟩
  have valid (large : 0 < mask.toNat) : IsValidMask mask :=
    valid.resolve_left (by rintro ⟨rfl, _⟩; simp at large)
  by_cases sweeps : 5 * vacant.toNat > mask.toNat <;>
    simp only [sweeps, ↓reduceIte, Option.bind_some]
  · exact larger mask fun _ => valid (by omega)
  have double := toNat_doubled wide (mask := mask)
  cases found : doubled mask <;> simp [found] at double
  · exact .inl ⟨double, by omega⟩
  · rw [← double.2]
    refine larger _ fun _ => ?_
    have valid := (valid (by omega)).1.double
    have := valid.gap (words wide).1
    exact ⟨by rw [double.2]; exact valid, by omega⟩

end LongMap.Policy
