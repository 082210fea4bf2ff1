import LongMap.Proofs.Map

/-!
# The theorems

Each holds for every table size, hasher, key and value. The terms are defined in `Model/` and in
`Spec.lean`. To know what is proved, read only the statements: the part after each `:=` points to
`Proofs/`.

Each loop of the model is a recursion that Lean has proved to end. None has fuel, and `Audit.lean`
refuses any other kind.
-/

namespace LongMap.Theorems

variable {V : Type} {hasher : Hasher} {env : Env} {t after : Table V} {key other : Key}
  {value otherValue : V} {output : Output V} {failure : Failure} {w : Nat}

/-! ## The laws of `ListLongMap` -/

section ListLaws

variable {list : ListLongMap V} (sorted : list.Sorted)
include sorted

theorem list_stays_sorted : (list.insert key value).Sorted ∧ (list.remove key).Sorted :=
  ⟨sorted.insert, sorted.remove⟩

theorem list_get_iff_mem : list.get key = some value ↔ (key, value) ∈ list :=
  sorted.get_eq_some

theorem list_get_insert :
    (list.insert key value).get other = if other = key then some value else list.get other :=
  sorted.get_insert other

theorem list_get_remove :
    (list.remove key).get other = if other = key then none else list.get other :=
  sorted.get_remove other

theorem list_contains :
    (list.insert key value).containsKey key ∧ (key, value) ∈ list.insert key value ∧
      ¬(list.remove key).containsKey key := by
  simp [ListLongMap.containsKey, sorted.get_insert, sorted.get_remove, ListLongMap.mem_insert]

theorem list_length :
    (list.insert key value).length + (list.containsKey key).toNat = list.length + 1 ∧
      (list.remove key).length + (list.containsKey key).toNat = list.length := by
  grind [ListLongMap.length_insert, sorted.length_remove (key := key)]

/-- Two lists that give the same answers are the same list. -/
theorem list_ext {second : ListLongMap V} (secondSorted : second.Sorted)
    (same : ∀ key, list.get key = second.get key) : list = second :=
  sorted.ext_get secondSorted same

theorem list_updates_commute (distinct : key ≠ other) :
    let inserted := list.insert key value
    inserted.insert other otherValue = (list.insert other otherValue).insert key value ∧
      inserted.remove other = (list.remove other).insert key value := by
  constructor <;> apply ListLongMap.Sorted.ext <;>
    grind [ListLongMap.Sorted.insert, ListLongMap.Sorted.remove, ListLongMap.mem_insert,
      ListLongMap.mem_remove]

theorem list_last_update_wins :
    (list.insert key otherValue).insert key value = list.insert key value ∧
      (list.insert key value).remove key = list.remove key := by
  constructor <;> apply ListLongMap.Sorted.ext <;>
    grind [ListLongMap.Sorted.insert, ListLongMap.Sorted.remove, ListLongMap.mem_insert,
      ListLongMap.mem_remove]

end ListLaws

/-! ## The probe sequence -/

/-- It starts at home, and step `x` adds `2x(x + 1) - 3`, as in Scala and in Rust's `Probes`. -/
theorem probe_sequence (hash : UInt64) (slots step : Nat) :
    probe hash slots 0 = hash.toNat % slots ∧
      probe hash slots (step + 1) =
        (probe hash slots step + (2 * (step + 1) * (step + 2) - 3)) % slots :=
  ⟨Nat.mod_mod .., probe_succ⟩

/-- The first `2^k` probes visit each of `2^k` slots once. -/
theorem probes_visit_each_slot_once (hash : UInt64) (k : Nat) :
    ((List.range (2 ^ k)).map (probe hash (2 ^ k))).Perm (List.range (2 ^ k)) :=
  probes_perm hash k

/-! ## A valid table -/

section Searches

variable (valid : Valid hasher t)
include valid

/-- Its list is sorted, and has just the entries in its places. -/
theorem toList_has_the_entries :
    t.toList.Sorted ∧ t.toList.length = t.len ∧
      ((key, value) ∈ t.toList ↔ ∃ place, t.read place = .live key value) :=
  ⟨Table.toList_sorted, valid.length_toList, valid.mem_toList⟩

/-- `size` and `vacant` count the keys and the tombstones in the slots. -/
theorem counts_are_exact :
    t.size = t.count Slot.isLive t.slots ∧ t.vacant = t.count Slot.isTombstone t.slots :=
  ⟨valid.size, valid.vacant⟩

/-- The paper's form of `reachable`: a seek finds each key at its own place. -/
theorem seek_finds_each_key {place : Nat} (live : t.read place = .live key value) :
    t.seek key (hasher key) = .found place :=
  valid.seek_of_live live

/-- A seek for an absent key gives the first slot on its path that has no key. -/
theorem seek_gives_the_first_free_slot {slot : Nat} (absent : t.toList.get key = none)
    (ordinary : isSentinel key = false) (answer : t.seek key (hasher key) = .open slot) :
    slot < t.slots ∧ (t.read slot).isLive = false ∧
      ∀ earlier, distance (hasher key) t.slots earlier < distance (hasher key) t.slots slot →
        (t.read earlier).isLive :=
  have ⟨allocated, free⟩ := valid.of_seek_open (valid.get_eq_none.1 absent) answer
  Table.firstFree_eq_some (valid.isSlotCount allocated)
    (by simpa [Table.freePlace, ordinary] using free)

/-- Testing six probes at once gives the plain search's answer. -/
theorem seek_is_the_plain_search (ordinary : isSentinel key = false) :
    t.seek key (hasher key) = t.seekSlotBySlot key (hasher key) :=
  valid.seek_eq ordinary

/-- So does a lookup's fast path: the home slot first or not, three tags at once, and the mark for
far keys. -/
theorem find_is_the_plain_search (triesHomeFirst : Bool) :
    t.find key (hasher key) triesHomeFirst =
      match t.seek key (hasher key) with
      | .found place => some place
      | .open _ | .full => none :=
  valid.find_eq

/-- So does an insert's fast path, whenever it gives an answer. -/
theorem searchNear_is_the_plain_search {triesHomeFirst : Bool} {seek : Seek}
    (answer : t.searchNear key (hasher key) triesHomeFirst = some seek) :
    t.seek key (hasher key) = seek :=
  (valid.searchNear answer).1

/-! ## Repacks -/

/-- A rehash into enough slots keeps `Valid` and the list. -/
theorem rehash_keeps_the_list {slots : Nat} (size : IsSlotCount slots) (room : t.size ≤ slots) :
    let after := t.rehashInto hasher slots
    Valid hasher after ∧ after.toList = t.toList ∧ after.slots = slots :=
  have done := valid.rehashInto (.inr size) room fun _ => by have := size.bounds; omega
  ⟨done.valid, done.toList, done.slots⟩

/-- A purge ends, keeps `Valid` and the list, and leaves no tombstone. -/
theorem purge_leaves_no_tombstone :
    ∃ after, t.purge hasher (fun _ _ => false) = .ok after ∧
      Valid hasher after ∧ after.toList = t.toList ∧ after.slots = t.slots ∧
      after.count Slot.isTombstone after.slots = 0 :=
  match result : t.purge hasher fun _ _ => false with
  | .ok after =>
    have done := (valid.purge _).of_ok result
    ⟨after, rfl, done.valid, done.toList, done.slots, done.valid.vacant ▸ done.vacant valid⟩
  | .error _ => nomatch ((valid.purge _).of_error result).2

/-- Wherever a panic stops a purge, the table is valid, with the same list and the same room. -/
theorem purge_survives_a_panic {panicsAt : (pass slot : Nat) → Bool}
    (stopped : t.purge hasher panicsAt = .error after) :
    Valid hasher after ∧ after.toList = t.toList ∧ after.slots = t.slots ∧ after.used = t.used :=
  have moved := ((valid.purge _).of_error stopped).1
  ⟨moved.valid, moved.toList, moved.slots, moved.used⟩

end Searches

/-! ## The fixed map -/

/-- Each op that succeeds keeps `Valid`, and has the list's output and effect. The ops include the
paper's `contains`, `apply`, `update` and `remove`. -/
theorem fixed_op_agrees_with_the_list (valid : FixedIntMap.Valid hasher t) {op : Op w V}
    (succeeds : FixedIntMap.step hasher env t op = .ok (output, after)) :
    FixedIntMap.Valid hasher after ∧ t.toList.step op = (output, after.toList) :=
  (valid.step env op).of_ok succeeds

/-- Only an insert fails, and it then changes nothing. -/
theorem fixed_refusal_changes_nothing (valid : FixedIntMap.Valid hasher t) {op : Op w V}
    (fails : FixedIntMap.step hasher env t op = .error (failure, after)) :
    (∃ key value, op = .insert key value) ∧ failure = .full ∧ after = t := by
  refine ⟨?_, by simpa using (valid.step env op).of_error fails⟩
  cases op <;> simp_all [FixedIntMap.step]

/-- It refuses a key if and only if the key needs a slot and every slot has another. -/
theorem fixed_refuses_only_when_full (valid : FixedIntMap.Valid hasher t) :
    FixedIntMap.insert hasher t key value = .error (.full, t) ↔
      t.toList.get key = none ∧ isSentinel key = false ∧ t.size = t.slots := by
  have inserted := valid.insert key value
  cases result : FixedIntMap.insert hasher t key value <;> grind [Ensures]

/-- Any sequence of ops on a new fixed map gives the list's results. -/
theorem fixed_run_agrees_with_the_list {slots : Nat} (size : IsSlotCount slots)
    (ops : List (Env × Op w V)) :
    let (results, last) := run (FixedIntMap.step hasher) (Table.new slots) ops
    FixedIntMap.Valid hasher last ∧ ListLongMap.Gives [] results last.toList :=
  Valid.toList_new (V := V) (.inr size) ▸ (FixedIntMap.Valid.new size).run ops

/-! ## The paper's bug -/

/-- With 2^28 keys in 2^29 slots, Scala's old rule picks a table of 8 slots. -/
theorem scala_picks_too_small_a_table : Scala.originalNewMask (2 ^ 29 - 1) (2 ^ 28) 0 = 7 := by
  decide +kernel

/-- With the paper's fix the keys fit, but no slot is left empty. -/
theorem paper_fix_leaves_no_room : Scala.computeNewMask (2 ^ 29 - 1) (2 ^ 28) 0 + 1 = 2 ^ 28 := by
  decide +kernel

/-- Ours doubles the table, on 32 bits too. -/
theorem our_rule_doubles_there :
    Policy.nextMask (2#32 ^ 29 - 1) (2 ^ 28) 0 = some (2#32 ^ 30 - 1) := by
  decide +kernel

/-! ## The repack policy

From here on, `usize` has any width `w` of at least 4 bits, such as 32 or 64. -/

variable (wide : 4 ≤ w) {mask size vacant next : BitVec w}
include wide

/-- The rule gives what exact arithmetic gives, or `none` if that does not fit in a word. -/
theorem nextMask_never_overflows (valid : IsValidMask mask) :
    let exact := Exact.nextMask mask.toNat size.toNat vacant.toNat
    (Policy.nextMask mask size vacant).map BitVec.toNat =
      if 2 * exact < 2 ^ w then some exact else none :=
  Policy.toNat_nextMask wide valid

/-- For a table that is at most one key past its limit, the new mask is valid, and the keys are
within its limit. -/
theorem nextMask_leaves_room (valid : IsValidMask mask)
    (load : 2 * (size.toNat + vacant.toNat) ≤ mask.toNat + 1)
    (picks : Policy.nextMask mask size vacant = some next) :
    IsValidMask next ∧ 2 * size.toNat ≤ next.toNat := by
  have := Policy.toNat_nextMask wide (size := size) (vacant := vacant) valid
  have := Exact.nextMask_spec (size := size.toNat) (vacant := vacant.toNat) valid.1
  grind [IsValidMask]

/-- `maskForCapacity` gives the smallest table with the room, or `none` if that does not fit. -/
theorem maskForCapacity_is_exact (capacity : BitVec w) :
    match Policy.maskForCapacity capacity with
    | some mask => IsValidMask mask ∧ Exact.IsMaskFor capacity.toNat mask.toNat
    | none => 2 ^ w ≤ 4 * capacity.toNat :=
  Policy.maskForCapacity_spec wide

/-- `maskForReserve` gives that table too, but at least doubles one that has few tombstones. -/
theorem maskForReserve_is_exact (valid : IsValidMask mask) (additional : BitVec w) :
    match Policy.maskForReserve mask size vacant additional with
    | some next => IsValidMask next ∧
      ∃ needed, Exact.IsMaskFor (size.toNat + additional.toNat) needed ∧ next.toNat =
        max needed (if 5 * vacant.toNat > mask.toNat then mask.toNat else 2 * mask.toNat + 1)
    | none => 2 ^ w ≤ 2 * (mask.toNat + 1) ∧ 5 * vacant.toNat ≤ mask.toNat ∨
      2 ^ w ≤ 4 * (size.toNat + additional.toNat) :=
  Policy.maskForReserve_spec wide (.inr valid)

/-! ## The growing map -/

/-- Each op that succeeds keeps `Valid`, and has the list's output and effect. The ops include the
paper's `contains`, `apply`, `update`, `remove` and `repack`. -/
theorem op_agrees_with_the_list (valid : IntMap.Valid w hasher t) {op : Op w V}
    (succeeds : IntMap.step w hasher env t op = .ok (output, after)) :
    IntMap.Valid w hasher after ∧ t.toList.step op = (output, after.toList) :=
  (valid.step wide env op).of_ok succeeds

/-- An op fails only for a cause that `MayFail` allows. -/
theorem failure_has_a_cause (valid : IntMap.Valid w hasher t) {op : Op w V}
    (fails : IntMap.step w hasher env t op = .error (failure, after)) :
    IntMap.MayFail w env t op.incoming failure :=
  ((valid.step wide env op).of_error fails).cause

/-- An op that is refused changes nothing at all. -/
theorem refusal_changes_nothing (valid : IntMap.Valid w hasher t) {op : Op w V}
    (fails : IntMap.step w hasher env t op = .error (failure, after))
    (refused : failure ≠ .hasherPanicked) : after = t :=
  ((valid.step wide env op).of_error fails).unchanged refused

/-- If the hasher panics, only the order of the keys may change. -/
theorem panic_keeps_the_map (valid : IntMap.Valid w hasher t) {op : Op w V}
    (fails : IntMap.step w hasher env t op = .error (.hasherPanicked, after)) :
    IntMap.Valid w hasher after ∧ after.toList = t.toList ∧
      after.slots = t.slots ∧ after.used = t.used ∧ after.floor = t.floor :=
  have failed := (valid.step wide env op).of_error fails
  ⟨failed.valid, failed.toList, failed.counts⟩

/-- Any sequence of ops from `new` gives the list's results, whichever of them fail. -/
theorem run_agrees_with_the_list (ops : List (Env × Op w V)) :
    let (results, last) := run (IntMap.step w hasher) IntMap.new ops
    IntMap.Valid w hasher last ∧ ListLongMap.Gives [] results last.toList :=
  IntMap.valid_new.run wide ops

/-- And none fails if memory lasts, the hasher does not panic, and the map stays small beside the
range of a `usize`. -/
theorem run_succeeds (ops : List (Env × Op w V))
    (harmless : ∀ pair ∈ ops, pair.1.IsFaultless ∧ 8 * (ops.length + pair.2.incoming) < 2 ^ w) :
    (run (IntMap.step w hasher) IntMap.new ops).1.map (·.1) = ops.map (·.2) :=
  IntMap.valid_new.run_succeeds wide ops (by simpa [IntMap.new, Table.new] using harmless)

/-- `withCapacity` gives an empty, valid map with that room, and reserves its slots. -/
theorem withCapacity_has_room {capacity : BitVec w}
    (made : IntMap.withCapacity w env capacity = .ok t) :
    IntMap.Valid w hasher t ∧ t.toList = [] ∧ capacity.toNat ≤ IntMap.room t ∧ t.floor = t.slots :=
  IntMap.valid_withCapacity wide made

theorem withCapacity_fails_for_a_cause {capacity : BitVec w}
    (fails : IntMap.withCapacity (V := V) w env capacity = .error failure) :
    IntMap.MayFail w env (IntMap.new : Table V) capacity.toNat failure :=
  IntMap.withCapacity_error wide fails

/-- `reserve` makes the room, and sets a floor that has it. -/
theorem reserve_makes_room (valid : IntMap.Valid w hasher t) {more : BitVec w}
    (succeeds : IntMap.reserve w hasher env t more = .ok after) :
    more.toNat ≤ IntMap.room after ∧
      (0 < more.toNat → 2 * (after.size + more.toNat) < after.floor) :=
  ((valid.reserve wide more).of_ok succeeds).2

/-- An insert keeps the floor, and never repacks to fewer slots than that. -/
theorem insert_keeps_the_floor (valid : IntMap.Valid w hasher t)
    (succeeds : IntMap.insert w hasher env t key value = .ok (output, after)) :
    after.floor = t.floor ∧ t.floor ≤ after.slots :=
  have ⟨valid, _, _, floor⟩ := (valid.insert wide key value).of_ok succeeds
  ⟨floor, floor ▸ valid.counts.2.2.2.1⟩

/-- `repack` leaves no tombstone. -/
theorem repack_leaves_no_tombstone (valid : IntMap.Valid w hasher t)
    (succeeds : IntMap.repack w hasher env t = .ok after) :
    after.count Slot.isTombstone after.slots = 0 :=
  have ⟨resized, vacant⟩ := (valid.repack wide).of_ok succeeds
  resized.valid.table.vacant ▸ vacant

omit wide

/-- The ops that never repack never fail. -/
theorem lookups_and_removals_succeed {op : Op w V}
    (kind : op matches .get _ | .containsKey _ | .apply .. | .len | .remove _ | .clear) :
    (IntMap.step w hasher env t op).isOk := by
  cases op <;> first | rfl | contradiction

/-- With room, an insert cannot fail, keeps the table's size, and uses at most one of the room. -/
theorem insert_with_room_succeeds (valid : IntMap.Valid w hasher t) (hasRoom : 0 < IntMap.room t) :
    ∃ output after, IntMap.insert w hasher env t key value = .ok (output, after) ∧
      after.slots = t.slots ∧ IntMap.room t ≤ IntMap.room after + 1 :=
  valid.insert_with_room hasRoom

/-- An insert that takes the fast path does just what one that does not would do. -/
theorem insert_is_the_plain_insert (valid : IntMap.Valid w hasher t) :
    IntMap.insert w hasher env t key value = IntMap.insertAnywhere w hasher env t key value :=
  valid.insert_eq

/-- A growing map always has an empty slot, so even a search with no count of probes would end. -/
theorem a_slot_is_empty (valid : IntMap.Valid w hasher t) (allocated : t.slots ≠ 0) :
    ∃ slot < t.slots, (t.read slot).isEmpty := by
  have full : t.used ≠ t.slots := by have := valid.counts; omega
  simpa [valid.table.used, Table.count_eq_all] using full

end LongMap.Theorems
