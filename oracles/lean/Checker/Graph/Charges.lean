import Checker.Graph.Solutions
import Checker.Tools

/-!
Potentials and odd cuts: a solution's shares add up to at least the total. A moat is a potential of
1 on its states, so one argument serves for both.
-/

open Std

/-- Several potentials, each with a number as its owner. -/
structure Potentials where
  /-- Each owner, and the terminal where it starts. -/
  roots : List (Nat × Nat)
  /-- For each state, owners and their values, by rising owner. -/
  entries : HashMap Nat (List (Nat × Nat))

structure Charges where
  potentials : Potentials
  /-- Each odd cut's value, and its moats. -/
  cuts : List (Nat × Potentials)

namespace Potentials

variable (p : Potentials)

@[inline] def atState (v : Nat) : List (Nat × Nat) := p.entries.getD v []

def valueOf (entries : List (Nat × Nat)) (owner : Nat) : Nat :=
  sum entries fun x => if x.1 = owner then x.2 else 0

/-- Adds up the drops from one state to another. Lists out of order only make it larger. -/
def drops : @& List (Nat × Nat) → @& List (Nat × Nat) → Nat → Nat
  | [], _, acc => acc
  | x :: xs, [], acc => drops xs [] (acc + x.2)
  | x :: xs, y :: ys, acc =>
    if x.1 = y.1 then drops xs ys (acc + (x.2 - y.2))
    else if x.1 < y.1 then drops xs (y :: ys) (acc + x.2)
    else drops (x :: xs) ys acc

def share (e : Edge) : Nat := drops (p.atState e.tail) (p.atState e.head) 0

def total : Nat := sum p.roots fun r => valueOf (p.atState r.2) r.1

def isRooted (sink : Nat) (terminals : HashSet Nat) : Bool :=
  distinct (p.roots.map (·.1)) && p.roots.all (terminals.contains ·.2) && (p.atState sink).isEmpty

theorem le_drops {owners : List Nat} (nodup : owners.Nodup) (xs ys acc) :
    acc + (sum owners fun o => valueOf xs o - valueOf ys o) ≤ drops xs ys acc := by
  have step {f g : Nat → Nat} (key value) (h : ∀ o, f o ≤ g o + if key = o then value else 0) :
      sum owners f ≤ sum owners g + value :=
    Nat.le_trans (sum_add ▸ sum_le_sum fun o _ => h o)
      (Nat.add_le_add_left (sum_one_key nodup ..) _)
  have cons (x xs o) : valueOf (x :: xs) o = (if x.1 = o then x.2 else 0) + valueOf xs o := sum_cons
  fun_induction drops xs ys acc with
  | case1 => simp [valueOf]
  | case2 x xs acc ih | case4 x xs _ _ acc _ _ ih =>
    refine Nat.le_trans ?_ ih
    rw [Nat.add_assoc, Nat.add_comm x.2]
    exact Nat.add_le_add_left (step x.1 _ fun o => by rw [cons x]; omega) _
  | case3 x xs y ys acc same ih =>
    refine Nat.le_trans ?_ ih
    rw [Nat.add_assoc, Nat.add_comm (x.2 - _)]
    exact Nat.add_le_add_left (step x.1 _ fun o => by rw [cons, cons, same]; split <;> omega) _
  | case5 x xs y ys acc _ _ ih =>
    exact Nat.le_trans (Nat.add_le_add_left (sum_le_sum fun o _ => by rw [cons y]; omega) _) ih

theorem total_le {p : Potentials} {sink T l} (rooted : p.isRooted sink (.ofList T))
    (closed : Closed sink l) (routed : ∀ t ∈ T, Routes sink l t) : p.total ≤ sum l p.share := by
  simp only [isRooted, Bool.and_eq_true, List.all_eq_true, HashSet.contains_ofList,
    List.contains_iff_mem, List.isEmpty_iff] at rooted
  refine Nat.le_trans (sum_le_sum fun r hr =>
    closed.potential_le (fun v => valueOf (p.atState v) r.1)
    (by simp [rooted.2, valueOf]) (routed _ (rooted.1.2 r hr))) ?_
  rw [sum_comm]
  exact sum_le_sum fun e _ => by
    simpa [share] using le_drops (distinct_nodup rooted.1.1) (p.atState e.tail) (p.atState e.head) 0

end Potentials

namespace Charges

variable (q : Charges)

def total : Nat := q.potentials.total + sum q.cuts fun cut => cut.1 * ((cut.2.total + 1) / 2)

/-- For each state, the cuts that have it in a moat. -/
def touching : HashMap Nat (List (Nat × Nat × Potentials)) :=
  groupBy (·.1) (q.cuts.flatMap fun cut => cut.2.entries.keys.map (·, cut))

def share (touching : HashMap Nat (List (Nat × Nat × Potentials))) (e : Edge) : Nat :=
  q.potentials.share e + sum (touching.getD e.tail []) fun x => x.2.1 * ((x.2.2.share e + 1) / 2)

def isRooted (sink : Nat) (terminals : HashSet Nat) : Bool :=
  q.potentials.isRooted sink terminals && q.cuts.all (·.2.isRooted sink terminals)

theorem halves_le {α} (l : List α) (f : α → Nat) : sum l f ≤ 2 * sum l fun x => (f x + 1) / 2 := by
  rw [mul_sum]; exact sum_le_sum fun _ _ => by omega

theorem total_le {q : Charges} {sink T l} (rooted : q.isRooted sink (.ofList T))
    (closed : Closed sink l) (routed : ∀ t ∈ T, Routes sink l t) :
    q.total ≤ sum l (q.share q.touching) := by
  rw [isRooted, Bool.and_eq_true, List.all_eq_true] at rooted
  unfold share
  rw [sum_add]
  refine Nat.add_le_add (Potentials.total_le rooted.1 closed routed) ?_
  simp only [touching, groupBy_getD, sum_filter, sum_flatMap, sum_map]
  rw [sum_comm]
  refine sum_le_sum fun cut mem => ?_
  have := Potentials.total_le (rooted.2 cut mem) closed routed
  have := halves_le l cut.2.share
  refine Nat.le_trans
    (Nat.mul_le_mul_left _ (m := sum l fun e => (cut.2.share e + 1) / 2) (by omega)) ?_
  rw [mul_sum]
  refine sum_le_sum fun e _ => ?_
  by_cases inside : e.tail ∈ cut.2.entries
  · exact Nat.le_trans (by simp) (le_sum _ (HashMap.mem_keys.2 inside))
  · simp [Potentials.share, Potentials.atState, HashMap.getD_eq_fallback inside, Potentials.drops]

end Charges

/-- Each edge with its slack. -/
def charge (sink precision : Nat) (E : List Edge) (T : List Nat) (q : Charges) :
    Checked (List (Edge × Nat)) := do
  require (q.isRooted sink (.ofList T)) "a potential or a moat belongs to no terminal"
  let touching := q.touching
  let shares := E.map fun e => (e, q.share touching e)
  require (shares.all fun x => x.2 ≤ precision * x.1.cost) "the shares of an arc exceed its cost"
  pure (shares.map fun x => (x.1, precision * x.1.cost - x.2))

theorem charge_ok {sink precision E T q slacks} (h : charge sink precision E T q = .ok slacks) :
    ∃ slack : Edge → Nat, slacks = E.map (fun e => (e, slack e)) ∧
      ∀ l, l ⊆ E → Closed sink l → (∀ t ∈ T, Routes sink l t) →
        q.total + sum l slack ≤ precision * sum l (·.cost) := by
  unfold_do charge at h
  obtain ⟨-, rooted, -, covered, rfl⟩ := h
  refine ⟨fun e => precision * e.cost - q.share q.touching e, by simp,
    fun l sub closed routed => ?_⟩
  refine Nat.le_trans (Nat.add_le_add_right (Charges.total_le rooted closed routed) _) ?_
  rw [← sum_add, mul_sum]
  simp only [List.all_map, List.all_eq_true, Function.comp, decide_eq_true_eq] at covered
  exact sum_le_sum fun e he => by have := covered e (sub he); omega
