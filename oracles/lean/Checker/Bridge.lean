import Checker.Statement
import Checker.Topology

/-!
From arcs to binary trees: for any solution and any of its taxa, some binary tree on those taxa
gains no character more often than the solution does. Every lower bound rests on this.

The taxa start as one-leaf clades at their vertices. Going through the vertices from the highest
number down, join all clades at a vertex into one, and move it back along an arc that enters there.
-/

open Topology

/-- How many of the arcs gain the character. -/
def uses (arcs : List Arc) (c : Nat) : Nat := sum arcs fun a => if a.character = c then 1 else 0

theorem Arc.testBit_head (a : Arc) (c : Nat) :
    a.head.testBit c = (a.tail.testBit c || decide (a.character = c)) := by
  simp [Arc.head, Nat.testBit_two_pow]

theorem Reaches.uses_pos {arcs v c} (h : Reaches arcs v) (has : v.testBit c) : 1 ≤ uses arcs c := by
  induction h with
  | zero => simp at has
  | @step a mem _ ih =>
    simp only [Arc.testBit_head, Bool.or_eq_true, decide_eq_true_eq] at has
    exact has.elim ih fun same => Nat.le_trans (by simp [same]) (le_sum _ mem)

theorem Reaches.last_arc {arcs v} (h : Reaches arcs v) (pos : 0 < v) :
    ∃ a ∈ arcs, a.head = v ∧ a.tail < v ∧ Reaches arcs a.tail := by
  induction h with
  | zero => omega
  | @step a mem before ih =>
    rcases Nat.lt_or_eq_of_le (show a.tail ≤ a.head from Nat.left_le_or) with less | same
    · exact ⟨a, mem, rfl, less, before⟩
    · exact same ▸ ih (same ▸ pos)

namespace Bridge

variable (column : Nat → Column) {arcs : List Arc}

/-- No taxon of the clade has a 0 where the vertex has a 1. -/
def Fits (T : Topology) (v : Nat) : Prop := ∀ c, v.testBit c → T.any (column c).forbids = false

/-- The gains that a clade needs when it hangs from the vertex. -/
def needs (T : Topology) (v c : Nat) : Nat :=
  T.gains (column c) - (T.must (column c) && v.testBit c).toNat

theorem needs_fork {l r v} (hl : Fits column l v) (hr : Fits column r v) (c) :
    needs column (fork l r) v c ≤ needs column l v c + needs column r v c := by
  have a := must_le_gains l (column c); have b := must_le_gains r (column c)
  have x := hl c; have y := hr c
  simp only [needs, gains]
  revert a b x y
  cases v.testBit c <;> fork_cases l r (column c)

theorem join_all {v} : ∀ F : List (Topology × Nat), F ≠ [] →
    (∀ x ∈ F, x.2 = v ∧ Fits column x.1 v) →
    ∃ T, Fits column T v ∧ (∀ t, T.leaves.count t = sum F (·.1.leaves.count t)) ∧
      ∀ c, needs column T v c ≤ sum F fun x => needs column x.1 x.2 c
  | [x], _, h => ⟨x.1, by simp_all⟩
  | x :: y :: F, _, h => by
    rw [List.forall_mem_cons] at h
    obtain ⟨T, fits, leaves, cheap⟩ := join_all (y :: F) (by simp) h.2
    refine ⟨fork x.1 T, fun c hc => by simp [fits c hc, h.1.2 c hc], by simp [leaves], fun c => ?_⟩
    have := needs_fork column h.1.2 fits c; have := cheap c
    rw [sum_cons, h.1.1]; omega

def usesUpTo (arcs : List Arc) (top c : Nat) : Nat :=
  sum arcs fun a => if a.character = c ∧ a.head ≤ top then 1 else 0

theorem usesUpTo_succ (arcs : List Arc) (top c : Nat) : usesUpTo arcs (top + 1) c =
    usesUpTo arcs top c +
      sum arcs fun a => if a.character = c ∧ a.head = top + 1 then 1 else 0 := by
  simp only [usesUpTo, ← sum_add]
  exact sum_congr fun a _ => by split <;> split <;> split <;> omega

theorem needs_tail (T : Topology) (a : Arc) (c) :
    needs column T a.tail c ≤ needs column T a.head c + if a.character = c then 1 else 0 := by
  simp only [needs, Arc.testBit_head]
  cases T.must (column c) <;> cases a.tail.testBit c <;> split <;> simp [*] <;> omega

theorem gather (top : Nat) : ∀ F : List (Topology × Nat), F ≠ [] →
    (∀ x ∈ F, x.2 ≤ top ∧ Reaches arcs x.2 ∧ Fits column x.1 x.2) →
    ∃ T : Topology, (∀ t, T.leaves.count t = sum F (·.1.leaves.count t)) ∧
      ∀ c, T.gains (column c) ≤ (sum F fun x => needs column x.1 x.2 c) + usesUpTo arcs top c := by
  induction top with
  | zero =>
    intro F some h
    obtain ⟨T, -, leaves, cheap⟩ := join_all column (v := 0) F some fun x hx =>
      ⟨by have := (h x hx).1; omega, by simp [Fits]⟩
    exact ⟨T, leaves, fun c => Nat.le_add_right_of_le (by simpa [needs] using cheap c)⟩
  | succ top ih =>
    intro F some h
    have parts := sum_partition (·.2 == top + 1) F
    have here : ∀ x ∈ F.filter (·.2 == top + 1), x.2 = top + 1 ∧ x ∈ F := by simp +contextual
    have lower : ∀ x ∈ F.filter (!·.2 == top + 1),
        x.2 ≤ top ∧ Reaches arcs x.2 ∧ Fits column x.1 x.2 := fun x hx => by
      simp at hx; have := h x hx.1; exact ⟨by omega, this.2⟩
    by_cases none : F.filter (·.2 == top + 1) = []
    · rw [List.filter_eq_self.2 (by simpa using none)] at lower
      obtain ⟨T, leaves, cheap⟩ := ih F some lower
      exact ⟨T, leaves, fun c => by have := cheap c; rw [usesUpTo_succ]; omega⟩
    obtain ⟨S, fits, joined, shared⟩ := join_all column (v := top + 1) _ none fun x hx =>
      ⟨(here x hx).1, (here x hx).1 ▸ (h x (here x hx).2).2.2⟩
    obtain ⟨x, hx⟩ := List.exists_mem_of_ne_nil _ none
    obtain ⟨a, mem, head, less, before⟩ :=
      ((here x hx).1 ▸ (h x (here x hx).2).2.1).last_arc (Nat.succ_pos top)
    obtain ⟨T, leaves, cheap⟩ := ih ((S, a.tail) :: _) (by simp) <| List.forall_mem_cons.2
      ⟨⟨by omega, before, fun c hc => fits c (by rw [← head, a.testBit_head, hc]; rfl)⟩, lower⟩
    refine ⟨T, fun t => by rw [leaves, sum_cons, joined, parts], fun c => ?_⟩
    have moved := needs_tail column S a c
    have paid := le_sum (fun a => if a.character = c ∧ a.head = top + 1 then 1 else 0) mem
    have cheap := cheap c; have := shared c
    simp only [head, and_true, sum_cons] at moved paid cheap
    rw [usesUpTo_succ, ← parts]; omega

end Bridge

open Bridge in
theorem exists_topology (column : Nat → Column) {arcs : List Arc} {taxa : List Nat}
    (some : taxa ≠ []) (spans : ∀ t ∈ taxa, ∃ v, Reaches arcs v ∧ ∀ c,
      ((column c).has t → v.testBit c) ∧ (v.testBit c → (column c).forbids t = false)) :
    ∃ T : Topology, T.leaves.Perm taxa ∧ ∀ c, T.gains (column c) ≤ uses arcs c := by
  obtain ⟨place, h⟩ := Classical.axiomOfChoice fun t => show ∃ v, t ∈ taxa → Reaches arcs v ∧ ∀ c,
      ((column c).has t → v.testBit c) ∧ (v.testBit c → (column c).forbids t = false) from
    if ht : t ∈ taxa then (spans t ht).imp fun _ h _ => h else ⟨0, (absurd · ht)⟩
  obtain ⟨T, leaves, cheap⟩ := gather column (arcs := arcs) (sum taxa place)
    (taxa.map fun t => (leaf t, place t)) (by simpa) <| List.forall_mem_map.2 fun t ht =>
      ⟨le_sum place ht, (h t ht).1, fun c hc => by simpa using ((h t ht).2 c).2 hc⟩
  refine ⟨T, List.perm_iff_count.2 fun t => ?_, fun c => Nat.le_trans (cheap c) ?_⟩
  · rw [leaves, sum_map]
    clear h leaves cheap spans some
    induction taxa <;> simp_all [List.count_cons, Nat.add_comm]
  · rw [sum_map, sum_congr (g := fun _ => 0), sum_zero, Nat.zero_add]
    · exact sum_le_sum fun a _ => by split <;> simp_all
    · intro t ht
      have := ((h t ht).2 c).1
      cases has : (column c).has t <;> simp_all [needs, gains, must]
