import LongMap.Proofs.Ensures
import LongMap.Proofs.Rehash

/-! A purge keeps the table valid at each step, and stops only when no path crosses a tombstone. -/

namespace LongMap

open Table

variable {V : Type} {hasher : Hasher} {start t : Table V} {key : Key} {value : V} {next : Nat}
  {pass : Pass}

/-- The distance from home of the key in a slot. -/
def Table.distanceAt (t : Table V) (hasher : Hasher) (slot : Nat) : Nat :=
  match t.read slot with
  | .live key _ => distance (hasher key) t.slots slot
  | _ => 0

def Table.totalDistance (t : Table V) (hasher : Hasher) : Nat := sum (t.distanceAt hasher) t.slots

/-- Each slot that a key before `next` has passed is live, and is before `limit`. -/
def Table.Settled (t : Table V) (hasher : Hasher) (next limit : Nat) : Prop :=
  ∀ slot key value other, slot < next → t.read slot = .live key value →
    distance (hasher key) t.slots other < distance (hasher key) t.slots slot →
    (t.read other).isLive ∧ other < limit

/-- Only the order of the keys differs between `start` and `t`. -/
structure Table.Reordered (hasher : Hasher) (start t : Table V) : Prop
    extends start.Updated hasher t start.toList where
  used : t.used = start.used

/-- The state of a pass that began with `start`, before it visits slot `next`. -/
structure Passing (hasher : Hasher) (start : Table V) (next : Nat) (t : Table V) (pass : Pass) :
    Prop extends start.Reordered hasher t where
  distance : pass.distance = sum (t.distanceAt hasher) next
  /-- Either a key has moved, or none so far could. -/
  progress : t.totalDistance hasher < start.totalDistance hasher ∨
    t.totalDistance hasher = start.totalDistance hasher ∧ t.Settled hasher next t.slots
  unwrapped : pass.hasWrapped = false → t.Settled hasher next next
  near : pass.hasFarKeys = false → ∀ slot key value, slot < next → t.read slot = .live key value →
    isNear (hasher key) t.slots slot

theorem Valid.purgeSlot (valid : Valid hasher t) (live : t.read next = .live key value)
    (within : next < t.slots) :
    let steps := distance (hasher key) t.slots
    ∃ target hasWrapped,
      (target = next ∨ t.read target = .tombstone ∧ steps target < steps next) ∧
      (∀ other, steps other < steps target → (t.read other).isLive ∧ other < t.slots) ∧
      (hasWrapped = false → pass.hasWrapped = false ∧ ∀ other, steps other < steps target →
        other < next) ∧
      t.purgeSlot hasher next pass = (if target = next then t else t.moveEntry next target,
        if target ≤ next then
          ⟨pass.distance + steps target, hasWrapped,
            pass.hasFarKeys || !isNear (hasher key) t.slots target⟩
        else { pass with hasWrapped }) := by
  intro steps
  have size := valid.isSlotCount (by omega)
  have reached := (distance_lt (hash := hasher key) size).2 within
  have stops :=
    (firstStep_spec (hasher key) t.slots fun slot => slot = next || !(t.read slot).isLive).2.1
  have passes other := firstStep_before (hash := hasher key) (slots := t.slots) (slot := other)
    (isWanted := fun slot => slot = next || !(t.read slot).isLive)
  simp only [Table.purgeSlot, live]
  generalize firstStep .. = first at *
  have le : first ≤ steps next := by grind [passes next]
  have atStop := distance_probe (hash := hasher key) (step := first) size (by grind)
  generalize probe (hasher key) t.slots first = stop at *
  have stopped : stop = next ∨ t.read stop = .tombstone ∧ steps stop < steps next := by
    have := valid.reachable _ _ _ stop live within
    have := probe_distance reached
    have := probe_distance (hash := hasher key) (slots := t.slots) (slot := stop)
    cases _ : t.read stop <;> grind
  rw [show (if (t.read stop).isTombstone then stop else next) = stop by grind]
  refine ⟨stop, pass.hasWrapped || (List.range first).any (next < probe (hasher key) t.slots ·),
    stopped, fun other _ => ?_, ?_, by grind⟩
  · exact ⟨by grind [passes other], (distance_lt (hash := hasher key) size).1 (by grind)⟩
  simp only [Bool.or_eq_false_iff, List.any_eq_false, List.mem_range]
  refine fun ⟨before, earlier⟩ => ⟨before, fun other _ => ?_⟩
  have := earlier (steps other) (by grind)
  have := probe_distance (hash := hasher key) (slots := t.slots) (slot := other) (by grind)
  grind [passes other]

theorem Passing.step (before : Passing hasher start next t pass) (within : next < t.slots) :
    Passing hasher start (next + 1) (t.purgeSlot hasher next pass).1
      (t.purgeSlot hasher next pass).2 := by
  obtain ⟨reordered, counted, progress, unwrapped, near⟩ := before
  have valid := reordered.valid
  unfold Settled at *
  by_cases isLive : (t.read next).isLive
  case neg =>
    rw [show t.purgeSlot hasher next pass = (t, pass) by grind [Table.purgeSlot]]
    exact ⟨reordered, by grind [sum, distanceAt],
      progress.imp_right (.imp_right fun _ => by unfold Settled; grind),
      by unfold Settled; grind, by grind⟩
  obtain ⟨key, value, live⟩ := Slot.isLive_iff.1 isLive
  obtain ⟨target, hasWrapped, moves, passed, wrapped, result⟩ :=
    valid.purgeSlot (pass := pass) live within
  rw [result]; clear result
  rcases moves with rfl | ⟨free, closer⟩
  · simp only [↓reduceIte, Nat.le_refl]
    exact ⟨reordered, by grind [sum, distanceAt],
      progress.imp_right (.imp_right fun _ => by unfold Settled; grind),
      by unfold Settled; grind, by grind⟩
  have ne : target ≠ next := by grind
  have : target < t.slots :=
    (distance_lt (valid.isSlotCount (by omega))).1 (Nat.lt_of_lt_of_le closer distance_le)
  obtain ⟨moved, read⟩ := valid.moveEntry live within free closer
  have used : (t.moveEntry next target).used = t.used := rfl
  simp only [ne, ↓reduceIte]
  generalize t.moveEntry next target = u at *
  have slots := moved.slots
  -- The sums change at two slots, one after the other.
  let between slot := if slot = next then 0 else t.distanceAt hasher slot
  have vacated := sum_update (f := t.distanceAt hasher) (g := between) next (by grind)
  have filled := sum_update (f := between) (g := u.distanceAt hasher) target (by grind [distanceAt])
  have : between next = 0 ∧ between target = 0 ∧ u.distanceAt hasher next = 0 ∧
      t.distanceAt hasher next = LongMap.distance (hasher key) t.slots next ∧
      u.distanceAt hasher target = LongMap.distance (hasher key) t.slots target := by
        grind [distanceAt]
  clear_value between
  refine ⟨⟨⟨moved.valid, moved.toList.trans reordered.toList, slots.trans reordered.slots,
    moved.floor.trans reordered.floor⟩, used.trans reordered.used⟩, ?_, .inl ?_, fun _ => ?_, ?_⟩
  · clear progress unwrapped near; grind [sum, vacated next, filled next]
  · have := progress.imp_right And.left
    clear progress unwrapped near; grind [totalDistance, vacated t.slots, filled t.slots]
  · obtain ⟨never, earlier⟩ := wrapped (by grind)
    intro slot otherKey otherValue other
    have := unwrapped never slot otherKey otherValue other
    have := passed other; have := earlier other
    simp only [read, slots]
    clear progress unwrapped near vacated filled read passed earlier wrapped; grind
  · simp only [read, slots]
    clear progress unwrapped vacated filled read passed wrapped; grind

theorem Passing.purgePass {panicsAt : Nat → Bool} (before : Passing hasher start next t pass)
    (within : next ≤ start.slots) :
    Ensures (t.purgePass hasher panicsAt start.slots next pass)
      (fun (t, pass) => Passing hasher start start.slots t pass)
      (fun t => start.Reordered hasher t ∧ ∃ slot, panicsAt slot) := by
  fun_induction Table.purgePass
  next panics => exact ⟨before.toReordered, _, panics⟩
  next result ih =>
    exact ih (by simpa [result] using before.step (by rwa [before.slots])) (by omega)
  next next _ _ => exact (by omega : next = start.slots) ▸ before

/-- Once no path crosses a tombstone, they can all become empty. -/
theorem Valid.emptyTombstones (valid : Valid hasher t) {hasFarKeys : Bool}
    (settled : t.Settled hasher t.slots t.slots)
    (near : hasFarKeys = false → ∀ slot key value, slot < t.slots → t.read slot = .live key value →
      isNear (hasher key) t.slots slot) :
    t.Repacked hasher { t with used := t.size, hasFarKeys }.emptyTombstones t.slots := by
  generalize swept : Table.emptyTombstones _ = u
  have ⟨size, len, used, far, floor⟩ : u.places.size = t.places.size ∧ u.len = t.len ∧
      u.used = t.size ∧ u.hasFarKeys = hasFarKeys ∧ u.floor = t.floor := by
    simp [← swept, Table.emptyTombstones]
  have slots : u.slots = t.slots := by simp [Table.slots, size]
  have read place : u.read place =
      if place < t.slots ∧ (t.read place).isTombstone then .empty else t.read place := by
    simp only [← swept, Table.emptyTombstones, Table.read, Table.slots, Array.getD_eq_getD_getElem?,
      Array.getElem?_mapIdx]
    by_cases place < t.places.size <;> grind
  have live place key value : u.read place = .live key value ↔ t.read place = .live key value := by
    grind
  clear swept
  have after : Valid hasher u := by
    constructor <;> simp only [slots, live]
    · exact size ▸ valid.shape
    · grind [valid.padding]
    · exact len ▸ valid.len ▸ count_congr fun i _ => by rw [read]; cases t.read i <;> grind
    · exact used ▸ valid.size ▸ count_congr fun i _ => by rw [read]; cases t.read i <;> grind
    · exact valid.placed
    · exact valid.noDuplicates
    · intro slot key value other found within before
      have := (settled slot key value other within found before).1
      grind [Slot.isLive_iff]
    · grind
  exact ⟨after, after.toList_congr valid (by simp [Has, live]), slots, floor, used⟩

theorem Table.Reordered.purge {panicsAt : Nat → Nat → Bool} {passes : Nat} {before : Option Nat}
    (reordered : start.Reordered hasher t) (valid : Valid hasher start)
    (counted : ∀ total ∈ before, total = t.totalDistance hasher) :
    Ensures (t.purge hasher panicsAt passes before) (start.Repacked hasher · start.slots)
      (fun t => start.Reordered hasher t ∧ ∃ pass slot, panicsAt pass slot) := by
  have firstPass {t : Table V} (valid : Valid hasher t) passes :=
    Passing.purgePass (hasher := hasher)
    (start := t) (t := t) (next := 0) (pass := {}) (panicsAt := panicsAt passes)
    ⟨⟨⟨valid, rfl, rfl, rfl⟩, rfl⟩, rfl, .inr ⟨rfl, nofun⟩, fun _ => nofun, fun _ => nofun⟩
      (by omega)
  have trans {t u} (first : start.Reordered hasher t) (second : t.Reordered hasher u) :
    start.Reordered hasher u :=
    ⟨⟨second.valid, second.toList.trans first.toList, second.slots.trans first.slots,
      second.floor.trans first.floor⟩, second.used.trans first.used⟩
  fun_induction Table.purge
  next result =>
    obtain ⟨moved, panics⟩ := (firstPass reordered.valid _).of_error result
    exact ⟨trans reordered moved, _, panics⟩
  next result _ ih =>
    have passed : Passing .. := (firstPass reordered.valid _).of_ok result
    exact ih (trans reordered passed.toReordered)
      (by rintro _ ⟨⟩; rw [totalDistance, passed.slots]; exact passed.distance)
  next t _ before u pass result stops =>
    have passed : Passing hasher t t.slots u pass := (firstPass reordered.valid _).of_ok result
    have whole := trans reordered passed.toReordered
    rw [← passed.slots] at passed
    have settled : u.Settled hasher u.slots u.slots := by
      have := passed.unwrapped; have := passed.progress
      have : pass.distance = u.totalDistance hasher := passed.distance
      cases before <;> simp at counted stops <;> grind
    have swept := passed.valid.emptyTombstones settled passed.near
    exact ⟨swept.valid, swept.toList.trans whole.toList, swept.slots.trans whole.slots,
      swept.floor.trans whole.floor, swept.used.trans (whole.valid.size_congr valid whole.toList)⟩

theorem Valid.purge (valid : Valid hasher t) (panicsAt : Nat → Nat → Bool) :
    Ensures (t.purge hasher panicsAt) (t.Repacked hasher · t.slots)
      (fun u => t.Reordered hasher u ∧ ∃ pass slot, panicsAt pass slot) :=
  Reordered.purge ⟨⟨valid, rfl, rfl, rfl⟩, rfl⟩ valid nofun

end LongMap
