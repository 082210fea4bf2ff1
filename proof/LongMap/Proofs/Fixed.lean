import LongMap.Proofs.Purge

/-! Each op of the fixed map does what the list does. -/

namespace LongMap

open Table

variable {w : Nat} {V : Type} {hasher : Hasher} {env : Env} {t : Table V} {key : Key} {value : V}

theorem Valid.get (valid : Valid hasher t) : FixedIntMap.get hasher env t key = t.toList.get key ∧
    (t.find key (hasher key) env.triesHomeFirst).isSome = t.toList.containsKey key := by
  unfold FixedIntMap.get ListLongMap.containsKey
  obtain ⟨_, _, live⟩ | lacks := t.has_or_lacks key
  · simp [valid.find_of_live live, valid.get_of_live live, live, Slot.value?]
  · simp [valid.find_of_lacks lacks, valid.get_eq_none.2 lacks]

/-- The ops that the two maps share cannot fail, and use up no slot. -/
theorem Valid.step (valid : Valid hasher t) {op : Op w V}
    (shared : ∀ key value, op ≠ .insert key value) :
    ∃ u, FixedIntMap.step hasher env t op = .ok ((t.toList.step op).1, u) ∧
      t.Updated hasher u (t.toList.step op).2 ∧ u.used ≤ t.used := by
  have same : t.Updated hasher t t.toList ∧ t.used ≤ t.used :=
    ⟨⟨valid, rfl, rfl, rfl⟩, Nat.le_refl _⟩
  cases op <;> simp only [FixedIntMap.step, ListLongMap.step, valid.get, valid.length_toList]
  case insert => exact absurd rfl (shared _ _)
  case clear => exact ⟨_, rfl, valid.clear, Nat.zero_le _⟩
  case remove key =>
    obtain ⟨_, _, live⟩ | lacks := t.has_or_lacks key
    · refine ⟨_, ?_, valid.take live, Nat.le_refl _⟩
      simp [FixedIntMap.remove, valid.find_of_live live, valid.get_of_live live, live, Slot.value?]
    · have : t.toList.remove key = t.toList :=
        List.filter_eq_self.2 fun ⟨_, _⟩ mem => by grind [valid.mem_toList, Has, Lacks]
      exact ⟨t, by simp [FixedIntMap.remove, valid.find_of_lacks lacks, valid.get_eq_none.2 lacks],
        this.symm ▸ same⟩
  all_goals exact ⟨t, rfl, same⟩

theorem Valid.freePlace_eq_none (valid : Valid hasher t) (allocated : t.slots ≠ 0) :
    t.freePlace key (hasher key) = none ↔ isSentinel key = false ∧ t.size = t.slots := by
  grind [Table.freePlace, firstFree_eq_none (hash := hasher key) (valid.isSlotCount allocated),
    valid.size]

theorem FixedIntMap.Valid.insert (valid : FixedIntMap.Valid hasher t) (key : Key) (value : V) :
    let isFull := t.toList.get key = none ∧ isSentinel key = false ∧ t.size = t.slots
    Ensures (FixedIntMap.insert hasher t key value)
      (fun (output, u) => ¬isFull ∧ output = .value (t.toList.get key) ∧
        t.Updated hasher u (t.toList.insert key value))
      (fun error => isFull ∧ error = (.full, t)) := by
  obtain ⟨valid, allocated⟩ := valid
  simp only [FixedIntMap.insert, ← valid.freePlace_eq_none allocated]
  obtain ⟨_, _, live⟩ | lacks := t.has_or_lacks key
  · simp [valid.seek_of_live live, valid.get_of_live live, Ensures, Table.replace, live,
      Slot.value?, valid.replace live]
  · rw [valid.seek_of_lacks lacks, valid.get_eq_none.2 lacks, if_neg allocated]
    cases free : t.freePlace key (hasher key) <;> simp [Ensures]
    exact valid.fill allocated lacks free

theorem FixedIntMap.Valid.step (valid : FixedIntMap.Valid hasher t) (env : Env) (op : Op w V) :
    Ensures (FixedIntMap.step hasher env t op)
      (fun (output, u) => FixedIntMap.Valid hasher u ∧ t.toList.step op = (output, u.toList))
      (fun error => error = (.full, t)) := by
  by_cases shared : ∀ key value, op ≠ .insert key value
  · obtain ⟨u, result, updated, -⟩ := valid.table.step (env := env) shared
    exact result ▸ ⟨⟨updated.valid, updated.slots ▸ valid.allocated⟩, by rw [updated.toList]⟩
  obtain ⟨key, value, rfl⟩ := by simpa using shared
  have inserted := valid.insert key value
  simp only [FixedIntMap.step]
  cases result : FixedIntMap.insert hasher t key value
  · exact (inserted.of_error result).2
  · obtain ⟨-, output, updated⟩ := inserted.of_ok result
    exact ⟨⟨updated.valid, updated.slots ▸ valid.allocated⟩, by rw [updated.toList, output]; rfl⟩

/-- What holds for each op holds for any sequence of them. -/
theorem run_gives {step : Env → Table V → Op w V → Result V (Output V × Table V)}
    {Invariant : Table V → Prop}
    (ok : ∀ env t op output u, Invariant t → step env t op = .ok (output, u) →
      Invariant u ∧ t.toList.step op = (output, u.toList))
    (error : ∀ env t op failure u, Invariant t → step env t op = .error (failure, u) →
      Invariant u ∧ u.toList = t.toList)
    (ops : List (Env × Op w V)) (start : Invariant t) :
    Invariant (run step t ops).2 ∧ t.toList.Gives (run step t ops).1 (run step t ops).2.toList := by
  fun_induction run
  next => exact ⟨start, rfl⟩
  next result ih =>
    obtain ⟨after, agrees⟩ := ok _ _ _ _ _ start result
    simpa [ListLongMap.Gives, agrees] using ih after
  next result ih => obtain ⟨after, same⟩ := error _ _ _ _ _ start result; exact same ▸ ih after

theorem FixedIntMap.Valid.new {slots : Nat} (size : IsSlotCount slots) :
    FixedIntMap.Valid hasher (Table.new slots : Table V) :=
  ⟨.new (.inr size), by have := size.bounds; rw [slots_new]; omega⟩

theorem FixedIntMap.Valid.run (valid : FixedIntMap.Valid hasher t) (ops : List (Env × Op w V)) :
    let (results, last) := run (FixedIntMap.step hasher) t ops
    FixedIntMap.Valid hasher last ∧ t.toList.Gives results last.toList :=
  run_gives (fun env _ op _ _ valid result => (valid.step env op).of_ok result)
    (fun env _ op _ _ valid result =>
      by cases (valid.step env op).of_error result; exact ⟨valid, rfl⟩) ops valid

end LongMap
