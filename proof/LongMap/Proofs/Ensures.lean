/-! Postconditions for a function that can fail. -/

namespace LongMap

variable {ε α β : Type} {result : Except ε α} {first ok : α → Prop} {second : β → Prop} {error : ε →
  Prop}

/-- `result` is a success that passes `ok`, or an error that passes `error`. -/
def Ensures (result : Except ε α) (ok : α → Prop) (error : ε → Prop) : Prop :=
  match result with
  | .ok a => ok a
  | .error e => error e

namespace Ensures

theorem of_ok {a : α} (ensures : Ensures result ok error) (succeeds : result = .ok a) : ok a := by
  subst succeeds; exact ensures

theorem of_error {e : ε} (ensures : Ensures result ok error) (fails : result = .error e) :
    error e := by
  subst fails; exact ensures

theorem bind {next : α → Except ε β} (ensures : Ensures result first error)
    (rest : ∀ a, first a → Ensures (next a) second error) :
    Ensures (result >>= next) second error := by
  cases result
  · exact ensures
  · exact rest _ ensures

theorem map {f : α → β} (ensures : Ensures result first error)
    (rest : ∀ a, first a → second (f a)) :
    Ensures (result.map f) second error :=
  ensures.bind (next := fun a => .ok (f a)) rest

theorem imp (ensures : Ensures result first error) (weaker : ∀ a, first a → ok a) :
    Ensures result ok error := by
  cases result
  · exact ensures
  · exact weaker _ ensures

end LongMap.Ensures
