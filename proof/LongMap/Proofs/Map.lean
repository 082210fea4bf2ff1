import LongMap.Proofs.Capacity

/-! Each op of the growing map does what the list does. -/

namespace LongMap.IntMap

open Table

variable {w : Nat} {V : Type} {hasher : Hasher} {env : Env} {t : Table V} {key : Key} {value : V}
  {place : Nat}

theorem valid_new : Valid w hasher (new : Table V) :=
  ⟨.new (.inl rfl), Nat.zero_le _, Nat.zero_le _, .inl rfl⟩

theorem Valid.insert_eq (valid : Valid w hasher t) :
    insert w hasher env t key value = insertAnywhere w hasher env t key value := by
  unfold insert
  split
  next answer =>
    have seek := (valid.table.searchNear answer).1
    obtain ⟨_, _, live⟩ | lacks := t.has_or_lacks key
    · cases (valid.table.seek_of_live live).symm.trans seek
      simp [insertAnywhere, locate, withinLimit, seek, bind, Except.bind, live, Slot.isLive]
    · simpa [seekFar, seek] using valid.table.seekFar_of_lacks lacks
  next slot answer =>
    refine ite_eq_right_iff.2 fun room => ?_
    obtain ⟨seek, near⟩ := valid.table.searchNear answer
    obtain ⟨_, _, live⟩ | lacks := t.has_or_lacks key
    · cases (valid.table.seek_of_live live).symm.trans seek
    have ⟨allocated, free⟩ := valid.table.of_seek_open lacks seek
    simp [insertAnywhere, locate, withinLimit, seek, bind, Except.bind, Nat.ne_of_gt room,
      (valid.table.freePlace allocated lacks free).1, fill, near slot rfl]
  next => rfl

/-- The place is that of the key, or else a free one that it may take. -/
def Located (hasher : Hasher) (t : Table V) (key : Key) (place : Nat) : Prop :=
  (∃ value, t.read place = .live key value) ∨
    t.Lacks key ∧ t.slots ≠ 0 ∧ t.freePlace key (hasher key) = some place ∧
      ((t.read place).isEmpty → 0 < room t)

/-- Only a map with no room repacks. -/
theorem Valid.locate_cases (valid : Valid w hasher t) (env : Env) (key : Key) :
    (∃ place, locate w hasher env t key = .ok (place, t) ∧ Located hasher t key place) ∨
      room t = 0 ∧ t.Lacks key ∧ locate w hasher env t key =
        IntMap.makeRoom w hasher env t key := by
  unfold locate
  obtain ⟨place, _, live⟩ | lacks := t.has_or_lacks key
  · exact .inl ⟨place, by rw [valid.table.seek_of_live live]; rfl, .inl ⟨_, live⟩⟩
  rw [valid.table.seek_of_lacks lacks]
  by_cases allocated : t.slots = 0
  · exact .inr ⟨by simp [room, mask, allocated], lacks, by simp [allocated, withinLimit]⟩
  obtain ⟨place, free⟩ :=
    valid.table.exists_freePlace (key := key) allocated (by have := valid.counts; omega)
  simp only [allocated, free, ↓reduceIte, Option.elim, withinLimit]
  by_cases overloads : room t = 0 ∧ (t.read place).isEmpty
  · exact .inr ⟨overloads.1, lacks, by rw [if_pos overloads]⟩
  · exact .inl ⟨place, by rw [if_neg overloads], .inr ⟨lacks, allocated, free, by grind⟩⟩

theorem Valid.store (valid : Valid w hasher t) (located : Located hasher t key place) (value : V) :
    ∃ u, (if (t.read place).isLive then .ok (t.replace place key value)
        else .ok (.value none, t.fill place key (hasher key) value) : Result V _) =
        .ok (.value (t.toList.get key), u) ∧
      Valid w hasher u ∧ t.Updated hasher u (t.toList.insert key value) ∧ u.used ≤ t.used + 1 := by
  obtain ⟨_, live⟩ | ⟨lacks, allocated, free, room⟩ := located
  · have updated := valid.table.replace (value := value) live
    exact ⟨_, by simp [live, Slot.isLive, Table.replace, Slot.value?, valid.table.get_of_live live],
      valid.updated updated valid.loadLimit, updated, Nat.le_succ _⟩
  · have updated := valid.table.fill (value := value) allocated lacks free
    have used : (t.fill place key (hasher key) value).used =
      t.used + (t.read place).isEmpty.toNat := rfl
    have := valid.loadLimit
    simp only [IntMap.room, mask] at room this
    refine ⟨_, ?_, valid.updated updated ?_, updated, ?_⟩
    · simp [(valid.table.freePlace allocated lacks free).1, valid.table.get_eq_none.2 lacks]
    all_goals grind [-Slot.isEmpty, Bool.toNat]

theorem Valid.insert_with_room (valid : Valid w hasher t) (hasRoom : 0 < room t) :
    ∃ output u, insert w hasher env t key value = .ok (output, u) ∧ u.slots = t.slots ∧
      room t ≤ room u + 1 := by
  obtain ⟨place, result, located⟩ := (valid.locate_cases env key).resolve_right (by omega)
  obtain ⟨u, stored, -, updated, used⟩ := valid.store located value
  exact ⟨_, u, by rw [valid.insert_eq, insertAnywhere, result]; exact stored, updated.slots,
    by simp only [room, mask, updated.slots]; omega⟩

variable (wide : 4 ≤ w)
include wide

theorem Valid.locate (valid : Valid w hasher t) (key : Key) :
    Ensures (locate w hasher env t key)
      (fun (place, u) => Resized w hasher t u ∧ u.floor = t.floor ∧ Located hasher u key place)
      (fun (failure, u) => Failed w hasher env t 0 failure u) := by
  obtain ⟨place, result, located⟩ | ⟨-, lacks, result⟩ := valid.locate_cases env key <;> rw [result]
  · exact ⟨⟨valid, rfl⟩, rfl, located⟩
  refine (valid.makeRoom wide key).imp fun ⟨place, u⟩ ⟨resized, floor, room, free⟩ =>
    ⟨resized, floor, .inr ?_⟩
  exact ⟨resized.valid.table.get_eq_none.1 (resized.toList ▸ valid.table.get_eq_none.2 lacks),
    by simp only [IntMap.room, mask] at room; omega, free, fun _ => room⟩

theorem Valid.insert (valid : Valid w hasher t) (key : Key) (value : V) :
    Ensures (insert w hasher env t key value)
      (fun (output, u) => Valid w hasher u ∧ output = .value (t.toList.get key) ∧
        u.toList = t.toList.insert key value ∧ u.floor = t.floor)
      (fun (failure, u) => Failed w hasher env t 0 failure u) := by
  rw [valid.insert_eq]
  refine (valid.locate wide key).bind fun ⟨place, u⟩ ⟨resized, floor, located⟩ => ?_
  obtain ⟨_, stored, after, updated, -⟩ := resized.valid.store located value
  simp only [stored]
  exact ⟨after, by rw [resized.toList], by rw [updated.toList, resized.toList],
    updated.floor.trans floor⟩

theorem Valid.step (valid : Valid w hasher t) (env : Env) (op : Op w V) :
    Ensures (step w hasher env t op)
      (fun (output, u) => Valid w hasher u ∧ t.toList.step op = (output, u.toList))
      (fun (failure, u) => Failed w hasher env t op.incoming failure u) := by
  have done {u} (resized : Resized w hasher t u) :
    Valid w hasher u ∧ (Output.done (V := V), t.toList) = (.done, u.toList) :=
    ⟨resized.valid, by rw [resized.toList]⟩
  fun_cases IntMap.step
  next => exact (valid.insert wide ..).imp fun (_, _) ⟨after, output, list, _⟩ =>
    ⟨after, by rw [output, list]; rfl⟩
  next => exact (valid.locate wide _).map fun (_, _) after => done after.1
  next => exact (valid.repack wide).map fun _ after => done after.1
  next => exact (valid.reserve wide _).map fun _ after => done after.1
  next => exact (valid.expect wide _).map fun _ after => done after.1
  next => exact (valid.shrinkTo wide _).map fun _ => done
  next =>
    obtain ⟨u, result, updated, used⟩ := valid.table.step (env := env) (op := op) ‹_›
    exact result ▸ ⟨valid.updated updated (by have := valid.counts; omega), by rw [updated.toList]⟩

theorem Valid.run (valid : Valid w hasher t) (ops : List (Env × Op w V)) :
    let (results, last) := run (IntMap.step w hasher) t ops
    Valid w hasher last ∧ t.toList.Gives results last.toList :=
  run_gives (fun env _ op _ _ valid result => (valid.step wide env op).of_ok result)
    (fun env _ op _ _ valid result =>
      have failed := (valid.step wide env op).of_error result
      ⟨failed.valid, failed.toList⟩)
    ops valid

theorem Valid.run_succeeds (valid : Valid w hasher t) (ops : List (Env × Op w V))
    (harmless : ∀ pair ∈ ops,
      pair.1.IsFaultless ∧ 8 * (t.len + ops.length + pair.2.incoming) < 2 ^ w) :
    (LongMap.run (IntMap.step w hasher) t ops).1.map (·.1) = ops.map (·.2) := by
  fun_induction LongMap.run
  next => rfl
  next t env op _ _ u result ih =>
    obtain ⟨after, agrees⟩ := (valid.step wide env op).of_ok result
    have grows := toList_sorted.length_step (list := t.toList) op
    rw [agrees, after.table.length_toList, valid.table.length_toList] at grows
    simpa using ih after fun pair mem => by have := harmless pair (.tail _ mem); grind
  next t env op _ failure _ result _ =>
    have cause := ((valid.step wide env op).of_error result).cause
    have := harmless _ (.head _)
    cases failure <;> grind [MayFail, Env.IsFaultless, Table.size]

end LongMap.IntMap
