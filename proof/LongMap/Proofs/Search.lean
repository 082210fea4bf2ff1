import LongMap.Proofs.Table

/-! Each search finds a key that is there, and otherwise gives the first free slot. -/

namespace LongMap

open Table

variable {V : Type} {hasher : Hasher} {t : Table V} {key : Key} {value : V} {hash : UInt64}
  {place : Nat} {triesHome : Bool}

theorem Table.has_or_lacks (t : Table V) (key : Key) :
    (∃ place value, t.read place = .live key value) ∨ t.Lacks key := by grind [Lacks]

theorem Table.firstFree_eq_some (size : IsSlotCount t.slots)
    (free : t.firstFree hash = some place) :
    place < t.slots ∧ (t.read place).isLive = false ∧
      ∀ other, distance hash t.slots other < distance hash t.slots place →
        (t.read other).isLive := by
  obtain ⟨within, rfl⟩ := by simpa [firstFree] using free
  refine ⟨probe_lt (by omega), by simpa using (firstStep_spec ..).2.1 within,
    fun other before => ?_⟩
  rw [distance_probe size within] at before
  simpa using firstStep_before before

theorem Table.firstFree_eq_none (size : IsSlotCount t.slots) :
    t.firstFree hash = none ↔ t.count Slot.isLive t.slots = t.slots := by
  rw [count_eq_all]
  refine ⟨fun none slot within => ?_, fun full => ?_⟩
  · have := (distance_lt (hash := hash) size).2 within
    simpa using firstStep_before (hash := hash) (slots := t.slots) (slot := slot)
      (isWanted := fun slot => !(t.read slot).isLive) (by grind [firstFree])
  · exact Option.eq_none_iff_forall_ne_some.2 fun _ free => by grind [firstFree_eq_some size free]

theorem Table.seekSlotBySlot_of_lacks (lacks : t.Lacks key) (step : Nat) (tombstone : Option Nat) :
    let first := firstStep hash t.slots (fun slot => !(t.read slot).isLive) step
    t.seekSlotBySlot key hash step tombstone =
      (tombstone.or
        (if first < t.slots then probe hash t.slots first else none)).elim .full .open := by
  fun_induction seekSlotBySlot <;> rw [firstStep] <;> grind [Lacks, cases Option]

theorem Valid.seekSlotBySlot_of_live (valid : Valid hasher t)
    (live : t.read place = .live key value)
    (within : place < t.slots) (step : Nat) (tombstone : Option Nat)
    (before : step ≤ distance (hasher key) t.slots place) :
    t.seekSlotBySlot key (hasher key) step tombstone = .found place := by
  have size := valid.isSlotCount (by omega)
  have reached := (distance_lt (hash := hasher key) size).2 within
  have := probe_distance reached
  have := fun other => valid.reachable _ _ _ other live within
  have := fun other value => valid.noDuplicates _ other _ _ value live
  fun_induction seekSlotBySlot <;> grind [distance_probe]

/-- `places` are the first probes of a path, up to an empty slot at least. -/
def Table.EndsWithin (t : Table V) (hash : UInt64) (places : List Nat) : Prop :=
  ∃ last < t.slots, (t.read (probe hash t.slots last)).isEmpty ∧
    ∀ step ≤ last, places[step]? = some (probe hash t.slots step)

theorem Table.EndsWithin.firstFree {places : List Nat} (ends : t.EndsWithin hash places) :
    (places.find? fun place => !(t.read place).isLive) = t.firstFree hash := by
  obtain ⟨last, within, empty, probes⟩ := ends
  obtain ⟨-, free, earlier⟩ := firstStep_spec hash t.slots fun slot => !(t.read slot).isLive
  simp only [Table.firstFree]
  generalize firstStep .. = first at *
  have : first ≤ last := by have := earlier last; grind
  have ⟨listed, _⟩ := List.getElem?_eq_some_iff.1 (probes first this)
  rw [if_pos (by omega), List.find?_eq_some_iff_getElem]
  exact ⟨by grind, first, listed, ‹_›, fun step _ => by have := probes step; grind⟩

theorem Table.EndsWithin.mem {places : List Nat} (ends : t.EndsWithin (hasher key) places)
    (valid : Valid hasher t) (live : t.read place = .live key value) (within : place < t.slots) :
    place ∈ places := by
  obtain ⟨last, lastWithin, empty, probes⟩ := ends
  have size := valid.isSlotCount (by omega)
  have := valid.reachable _ _ _ (probe (hasher key) t.slots last) live within
  have listed := probes (distance (hasher key) t.slots place) (by grind [distance_probe])
  exact probe_distance ((distance_lt size).2 within) ▸ List.mem_of_getElem? listed

theorem Table.endsWithin_of_offsets {f : Nat → Nat} {count : Nat} (few : count ≤ t.slots)
    (ends : (((List.range count).map offset).map f).any fun place => (t.read place).isEmpty)
    (same : ∀ last < count, (t.read (f (offset last))).isEmpty →
      ∀ step ≤ last, f (offset step) = probe hash t.slots step) :
    t.EndsWithin hash (((List.range count).map offset).map f) := by
  obtain ⟨last, within, empty⟩ := by simpa using ends
  have same := same last within empty
  exact ⟨last, by omega, by grind, by grind⟩

namespace Valid

theorem endsNear (valid : Valid hasher t) (ends : t.endsNear hash) :
    t.EndsWithin hash (nearPlaces hash t.slots) := by
  have inSlots place (empty : (t.read place).isEmpty) :
    place < t.slots := by grind [valid.padding place]
  have := (valid.isSlotCount (by grind [Table.endsNear])).bounds
  refine endsWithin_of_offsets (count := 3) (by omega) ends fun last few empty step before => ?_
  have : offset step ≤ offset last :=
    (by decide : ∀ last < 3, ∀ step ≤ last, offset step ≤ offset last) _ few _ before
  exact (Nat.mod_eq_of_lt (by have := inSlots _ empty; omega)).symm

theorem seekSlotBySlot_of_lacks (_ : Valid hasher t) (lacks : t.Lacks key) :
    t.seekSlotBySlot key hash = (t.firstFree hash).elim .full .open := by
  simpa [firstFree] using Table.seekSlotBySlot_of_lacks (hash := hash) lacks 0 none

theorem seekFirstProbes (valid : Valid hasher t) (allocated : t.slots ≠ 0)
    (ordinary : isSentinel key = false)
    {seek : Seek} (answer : t.seekFirstProbes key (hasher key) = some seek) :
    seek = t.seekSlotBySlot key (hasher key) := by
  have := (valid.isSlotCount allocated).bounds
  have within {place value} (live : t.read place = .live key value) : place < t.slots := by
    simpa [ordinary] using valid.placed _ _ _ live
  simp only [Table.seekFirstProbes] at answer
  split at answer
  next slot _ =>
    obtain ⟨⟨value, live⟩, rfl⟩ := by simpa [Slot.holds_iff] using answer
    exact (valid.seekSlotBySlot_of_live live (within live) _ _ (by omega)).symm
  next noTag =>
    obtain ⟨empty, answer⟩ := Option.ite_none_right_eq_some.1 answer
    have ends := endsWithin_of_offsets (count := 6) (hash := hasher key) (by omega) empty
      (by simp [probe])
    have lacks : t.Lacks key := fun place value live => by
      simpa [live, Slot.hasTagOf] using List.find?_eq_none.1 noTag _
        (ends.mem valid live (within live))
    obtain ⟨slot, free, rfl⟩ := Option.map_eq_some_iff.1 answer
    rw [valid.seekSlotBySlot_of_lacks lacks, ← ends.firstFree]
    exact (congrArg (Option.elim · Seek.full .open) free).symm

theorem seek_eq (valid : Valid hasher t) (ordinary : isSentinel key = false) :
    t.seek key (hasher key) = t.seekSlotBySlot key (hasher key) := by
  by_cases allocated : t.slots = 0
  · rw [seekSlotBySlot]; simp [seek, allocated]
  · cases answer : t.seekFirstProbes key (hasher key) <;> simp [seek, allocated, ordinary, answer]
    exact valid.seekFirstProbes allocated ordinary answer

theorem seek_of_live (valid : Valid hasher t) (live : t.read place = .live key value) :
    t.seek key (hasher key) = .found place := by
  have := valid.placed _ _ _ live
  cases sentinel : isSentinel key
  · rw [valid.seek_eq sentinel, valid.seekSlotBySlot_of_live live (by grind) _ _ (by omega)]
  · grind [seek, valid.allocated live]

theorem seek_of_lacks (valid : Valid hasher t) (lacks : t.Lacks key) :
    t.seek key (hasher key) = if t.slots = 0 then .full
      else (t.freePlace key (hasher key)).elim .full .open := by
  cases sentinel : isSentinel key
  · have := valid.seek_eq sentinel
    grind [valid.seekSlotBySlot_of_lacks lacks, freePlace, seek]
  · grind [seek, freePlace, Slot.isLive_iff, Lacks, valid.sentinel sentinel]

theorem of_seek_open (valid : Valid hasher t) (lacks : t.Lacks key)
    (answer : t.seek key (hasher key) = .open place) :
    t.slots ≠ 0 ∧ t.freePlace key (hasher key) = some place := by
  have := valid.seek_of_lacks lacks
  cases _ : t.freePlace key (hasher key) <;> grind

theorem seekFar_of_lacks (valid : Valid hasher t) (lacks : t.Lacks key) :
    t.seekFar key (hasher key) = none := by
  rw [seekFar, valid.seek_of_lacks lacks]
  cases t.freePlace key (hasher key) <;> grind

theorem seekNear_hit (hit : t.seekNear key hash triesHome = .hit place) :
    ∃ value, t.read place = .live key value := by
  rw [← Slot.holds_iff]; unfold seekNear at hit; grind [-Slot.holds]

theorem seekNear_noMatch (noMatch : t.seekNear key hash triesHome = .noMatch)
    (live : t.read place = .live key value) : place ∉ nearPlaces hash t.slots := by
  unfold seekNear at noMatch; grind [Slot.hasTagOf]

theorem find_eq (valid : Valid hasher t) :
    t.find key (hasher key) triesHome = t.seekFar key (hasher key) := by
  unfold find
  split
  next hit => obtain ⟨_, live⟩ := seekNear_hit hit; simp [seekFar, valid.seek_of_live live]
  next noMatch =>
    refine ite_eq_left_iff.2 fun near => ?_
    have lacks : t.Lacks key := fun place value live => by
      have within : place < t.slots := by grind [valid.placed _ _ _ live]
      refine seekNear_noMatch noMatch live ?_
      cases far : t.hasFarKeys
      · simpa [isNear] using valid.near _ _ _ live within far
      · exact (valid.endsNear (by grind)).mem valid live within
    exact (valid.seekFar_of_lacks lacks).symm
  next => rfl

theorem find_of_live (valid : Valid hasher t) (live : t.read place = .live key value) :
    t.find key (hasher key) triesHome = some place := by
  simp [valid.find_eq, seekFar, valid.seek_of_live live]

theorem find_of_lacks (valid : Valid hasher t) (lacks : t.Lacks key) :
    t.find key (hasher key) triesHome = none := by
  rw [valid.find_eq, valid.seekFar_of_lacks lacks]

theorem searchNear (valid : Valid hasher t) {seek : Seek}
    (answer : t.searchNear key (hasher key) triesHome = some seek) :
    t.seek key (hasher key) = seek ∧ ∀ slot, seek = .open slot →
      isNear (hasher key) t.slots slot := by
  unfold Table.searchNear at answer
  split at answer
  next hit => obtain ⟨_, live⟩ := seekNear_hit hit; grind [valid.seek_of_live live]
  next noMatch =>
    obtain ⟨ordinary, slot, ⟨endsNear, free⟩, rfl⟩ := by
      simpa only [openNear, Option.ite_none_left_eq_some, Option.ite_none_right_eq_some,
        Option.map_eq_some_iff] using answer
    have ends := valid.endsNear endsNear
    have lacks : t.Lacks key := fun place value live =>
      seekNear_noMatch noMatch live (ends.mem valid live (by grind [valid.placed _ _ _ live]))
    have ⟨_, _, _⟩ := ends
    grind [valid.seek_of_lacks lacks, freePlace, ends.firstFree, isNear]
  next => contradiction

end LongMap.Valid
