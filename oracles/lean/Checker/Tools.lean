import Std.Data.HashMap
import Std.Data.HashSet
import Checker.Sums

/-! How a check fails, and two tests on lists that several rules use. -/

open Std

variable {α β : Type}

inductive Failure
  | refuted (why : String)
  /-- Not of the format's shape, or past a limit. -/
  | malformed (why : String)

abbrev Checked := Except Failure

@[macro_inline] def ensure (holds : Bool) (failure : Failure) : Checked Unit :=
  if holds then .ok () else .error failure

@[macro_inline] def require (holds : Bool) (why : String) : Checked Unit :=
  ensure holds (.refuted why)

@[macro_inline] def within (size limit : Nat) (what : String) : Checked Unit :=
  ensure (size ≤ limit) (.malformed s!"{what} is past the limit of {limit}")

/-- Names the place in a failure's message. -/
def inPlace (place : String) : Checked α → Checked α
  | .ok x => .ok x
  | .error (.refuted why) => .error (.refuted s!"{place}: {why}")
  | .error (.malformed why) => .error (.malformed s!"{place}: {why}")

@[simp] theorem ensure_ok {b f u} : ensure b f = .ok u ↔ b = true := by
  cases b <;> simp [ensure]

@[simp] theorem require_ok {b why u} : require b why = .ok u ↔ b = true := ensure_ok

@[simp] theorem inPlace_ok {place} {x : Checked α} {a} : inPlace place x = .ok a ↔ x = .ok a := by
  rcases x with (_ | _) | _ <;> simp [inPlace]

@[simp] theorem bind_ok {x : Checked α} {f : α → Checked β} {b} :
    x >>= f = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

@[simp] theorem pure_ok {a b : α} : (pure a : Checked α) = .ok b ↔ a = b := by
  simp [pure, Except.pure]

/-- Spells out what follows from the success of a `do` block. -/
macro "unfold_do " f:ident " at " h:ident : tactic =>
  `(tactic| simp only [$f:ident, bind_ok, pure_ok, require_ok, inPlace_ok] at $h:ident)

/-- What each step of a fold keeps true, of the items so far and the state, is true at its end. -/
theorem foldlM_ok {f : β → α → Checked β} (P : List α → β → Prop) {l : List α} {start last : β}
    (run : l.foldlM f start = .ok last) (first : P [] start)
    (step : ∀ seen b x next, P seen b → f b x = .ok next → P (seen ++ [x]) next) : P l last := by
  induction l generalizing P start with
  | nil => simp_all
  | cons x l ih =>
    rw [List.foldlM_cons, bind_ok] at run
    obtain ⟨next, one, rest⟩ := run
    exact ih (fun seen => P (x :: seen)) rest (step [] _ _ _ first one) fun s => step (x :: s)

/-- If `f` succeeds, it keeps `P` true, and it makes `P` true if `given`. -/
def Gives (P : β → Prop) (f : β → Checked β) (given : Prop) : Prop :=
  ∀ a b, f a = .ok b → P a ∨ given → P b

theorem Gives.foldlM {P : β → Prop} {f : β → α → Checked β} {given : α → Prop}
    (each : ∀ x, Gives P (f · x) (given x)) (l : List α) :
    Gives P (l.foldlM f) (∃ x ∈ l, given x) := fun a _ run =>
  foldlM_ok (fun seen b => P a ∨ (∃ x ∈ seen, given x) → P b) run (by simp)
    fun _ _ x _ ih one _ => each x _ _ one (by grind)

def increasing : List Nat → Bool
  | x :: y :: rest => x < y && increasing (y :: rest)
  | _ => true

theorem increasing_pairwise : ∀ {l}, increasing l → l.Pairwise (· < ·)
  | [], _ | [_], _ => by simp
  | x :: y :: rest, h => by
    simp only [increasing, Bool.and_eq_true, decide_eq_true_eq] at h
    have ih := increasing_pairwise h.2
    refine .cons (List.forall_mem_cons.2 ⟨h.1, fun z hz => ?_⟩) ih
    exact Nat.lt_trans h.1 (List.rel_of_pairwise_cons ih hz)

def distinct (l : List Nat) : Bool := increasing l.mergeSort

theorem distinct_nodup {l} (h : distinct l) : l.Nodup :=
  (List.mergeSort_perm l _).nodup_iff.1 ((increasing_pairwise h).imp Nat.ne_of_lt)

@[specialize] def groupBy (key : α → Nat) (l : List α) : HashMap Nat (List α) :=
  l.foldr (fun x groups => groups.insert (key x) (x :: groups.getD (key x) [])) ∅

@[simp] theorem groupBy_getD (key : α → Nat) (l : List α) (k : Nat) :
    (groupBy key l).getD k [] = l.filter (key · == k) := by
  induction l generalizing k with
  | nil => simp [groupBy]
  | cons x l ih =>
    simp only [groupBy, List.foldr_cons] at ih ⊢
    by_cases h : key x = k <;> simp [HashMap.getD_insert, h, ih]

theorem getD_ofFn {n : Nat} (f : Nat → α) (i : Nat) (other : α) :
    (Array.ofFn (n := n) fun j => f j).getD i other = if i < n then f i else other := by
  by_cases h : i < n <;> simp [h]
