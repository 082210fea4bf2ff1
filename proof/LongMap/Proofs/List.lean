import LongMap.Spec

/-! The laws of `ListLongMap`. -/

namespace LongMap.ListLongMap

variable {V : Type} {list other : ListLongMap V} {key : Key} {value : V}

theorem mem_insert {entry : Key × V} :
    entry ∈ list.insert key value ↔ entry = (key, value) ∨ entry ∈ list ∧ entry.1 ≠ key := by
  grind [insert]

theorem mem_remove {entry : Key × V} : entry ∈ list.remove key ↔ entry ∈ list ∧ entry.1 ≠ key := by
  grind [remove]

theorem Sorted.insert (sorted : list.Sorted) : (list.insert key value).Sorted := by
  simp only [Sorted, ListLongMap.insert, List.pairwise_append, List.pairwise_cons]
  exact ⟨sorted.filter _, ⟨by grind, sorted.filter _⟩, by grind⟩

theorem Sorted.remove (sorted : list.Sorted) : (list.remove key).Sorted := sorted.filter _

theorem Sorted.get_eq_some (sorted : list.Sorted) :
    list.get key = some value ↔ (key, value) ∈ list := by
  unfold get Sorted at *
  induction sorted with
  | nil => simp
  | cons smaller => have := smaller (key, value); grind [List.lookup]

theorem Sorted.nodup (sorted : list.Sorted) : list.Nodup := sorted.imp (by grind)

theorem Sorted.ext (sorted : list.Sorted) (otherSorted : other.Sorted)
    (same : ∀ key value, (key, value) ∈ list ↔ (key, value) ∈ other) : list = other :=
  List.Perm.eq_of_pairwise (by grind) sorted otherSorted
    ((List.perm_ext_iff_of_nodup sorted.nodup otherSorted.nodup).2 fun _ => same _ _)

theorem Sorted.get_insert (sorted : list.Sorted) (wanted : Key) :
    (list.insert key value).get wanted = if wanted = key then some value else list.get wanted := by
  ext found
  have := sorted.get_eq_some (key := wanted) (value := found)
  grind [sorted.insert.get_eq_some, mem_insert]

theorem Sorted.get_remove (sorted : list.Sorted) (wanted : Key) :
    (list.remove key).get wanted = if wanted = key then none else list.get wanted := by
  ext found
  have := sorted.get_eq_some (key := wanted) (value := found)
  grind [sorted.remove.get_eq_some, mem_remove]

theorem Sorted.ext_get (sorted : list.Sorted) (otherSorted : other.Sorted)
    (same : ∀ key, list.get key = other.get key) : list = other :=
  sorted.ext otherSorted fun _ _ => by rw [← sorted.get_eq_some, ← otherSorted.get_eq_some, same]

theorem length_insert : (list.insert key value).length = (list.remove key).length + 1 := by
  simp only [insert, remove, List.length_append, List.length_cons]
  induction list <;> grind

theorem Sorted.length_remove (sorted : list.Sorted) :
    (list.remove key).length + (list.containsKey key).toNat = list.length := by
  unfold containsKey get Sorted ListLongMap.remove at *
  induction sorted with
  | nil => rfl
  | @cons head rest smaller =>
    have (same : head.1 = key) : rest.lookup key = none :=
      List.lookup_eq_none_iff.2 fun entry mem => by have := smaller entry mem; grind
    grind [List.lookup]

theorem Sorted.length_step {w : Nat} (sorted : list.Sorted) (op : Op w V) :
    (list.step op).2.length ≤ list.length + 1 := by
  have := fun key => sorted.length_remove (key := key)
  cases op <;> grind [step, length_insert]

end LongMap.ListLongMap
