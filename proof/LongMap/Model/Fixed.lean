import LongMap.Model.Op

/-! The map that never reallocates, as in `src/fixed.rs` and `src/common/lookup.rs`. -/

namespace LongMap

variable {w : Nat} {V : Type} (hasher : Hasher) (env : Env) (t : Table V)

/-- Swaps the value at a live place. -/
def Table.replace (place : Nat) (key : Key) (value : V) : Output V × Table V :=
  (.value (t.read place).value?, t.write place (.live key value))

namespace FixedIntMap

def get (key : Key) : Option V :=
  (t.find key (hasher key) env.triesHomeFirst).bind fun place => (t.read place).value?

def remove (key : Key) : Output V × Table V :=
  match t.find key (hasher key) env.triesHomeFirst with
  | some place => (.value (t.read place).value?, t.take place)
  | none => (.value none, t)

def insert (key : Key) (value : V) : Result V (Output V × Table V) :=
  match t.seek key (hasher key) with
  | .found place => .ok (t.replace place key value)
  | .open place => .ok (.value none, t.fill place key (hasher key) value)
  | .full => .error (.full, t)

/-- The last five are not methods of this map, and do nothing. -/
def step : Op w V → Result V (Output V × Table V)
  | .get key => .ok (.value (get hasher env t key), t)
  | .containsKey key => .ok (.flag (t.find key (hasher key) env.triesHomeFirst).isSome, t)
  | .apply key default => .ok (.value ((get hasher env t key).getD (default key)), t)
  | .len => .ok (.count t.len, t)
  | .insert key value => insert hasher t key value
  | .remove key => .ok (remove hasher env t key)
  | .clear => .ok (.done, t.clear)
  | .entry _ | .repack | .reserve _ | .expect _ | .shrinkTo _ => .ok (.done, t)

end LongMap.FixedIntMap
