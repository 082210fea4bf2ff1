import LongMap.Model.Op

/-! The paper's specification of both maps, as in `src/spec.rs`. -/

namespace LongMap

/-- An immutable map, as a list in strict key order. -/
abbrev ListLongMap (V : Type) := List (Key × V)

namespace ListLongMap

variable {w : Nat} {V : Type} (list : ListLongMap V)

def get (key : Key) : Option V := list.lookup key

def containsKey (key : Key) : Bool := (get list key).isSome

/-- The paper's `+`. -/
def insert (key : Key) (value : V) : ListLongMap V :=
  list.filter (·.1 < key) ++ (key, value) :: list.filter (key < ·.1)

/-- The paper's `-`. -/
def remove (key : Key) : ListLongMap V := list.filter (·.1 ≠ key)

/-- What each op must return, and the list after it. -/
def step : Op w V → Output V × ListLongMap V
  | .get key => (.value (get list key), list)
  | .containsKey key => (.flag (containsKey list key), list)
  | .apply key default => (.value ((get list key).getD (default key)), list)
  | .len => (.count list.length, list)
  | .insert key value => (.value (get list key), insert list key value)
  | .remove key => (.value (get list key), remove list key)
  | .clear => (.done, [])
  | .entry _ | .repack | .reserve _ | .expect _ | .shrinkTo _ => (.done, list)

end ListLongMap

/-- The entries of a table, as its specification. -/
def Table.toList {V : Type} (t : Table V) : ListLongMap V :=
  t.places.foldl (init := []) fun list slot =>
    match slot with
    | .live key value => ListLongMap.insert list key value
    | _ => list

end LongMap
