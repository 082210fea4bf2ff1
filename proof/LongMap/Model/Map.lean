import LongMap.Model.Capacity
import LongMap.Model.Fixed

/-! The growing map, as in `src/map.rs`. -/

namespace LongMap.IntMap

variable (w : Nat) {V : Type} (hasher : Hasher) (env : Env) (t : Table V)

def new : Table V := Table.new 0

/-- The one load check: a table is full for a key that would take it past its limit. -/
def withinLimit : Seek → Seek
  | .open place => if room t = 0 ∧ (t.read place).isEmpty then .full else .open place
  | seek => seek

/-- The key's place, or else a free one that it may take, after a repack if need be. -/
def locate (key : Key) : Result V (Nat × Table V) :=
  match withinLimit t (t.seek key (hasher key)) with
  | .found place | .open place => .ok (place, t)
  | .full => makeRoom w hasher env t key

/-- It is also `fallible_insert`, and an insert through an entry. -/
def insertAnywhere (key : Key) (value : V) : Result V (Output V × Table V) := do
  let (place, t) ← locate w hasher env t key
  if (t.read place).isLive then .ok (t.replace place key value)
  else .ok (.value none, t.fill place key (hasher key) value)

def insert (key : Key) (value : V) : Result V (Output V × Table V) :=
  match t.searchNear key (hasher key) env.triesHomeFirst with
  | some (.found place) => .ok (t.replace place key value)
  | some (.open slot) =>
    if room t > 0 then .ok (.value none, t.fillNear slot key value)
    else insertAnywhere w hasher env t key value
  | _ => insertAnywhere w hasher env t key value

def step : Op w V → Result V (Output V × Table V)
  | .insert key value => insert w hasher env t key value
  | .entry key => (locate w hasher env t key).map (.done, ·.2)
  | .repack => (repack w hasher env t).map (.done, ·)
  | .reserve additional => (reserve w hasher env t additional).map (.done, ·)
  | .expect incoming => (expect w hasher env t incoming).map (.done, ·)
  | .shrinkTo minCapacity => (shrinkTo w hasher env t minCapacity).map (.done, ·)
  | op => FixedIntMap.step hasher env t op

end LongMap.IntMap
