import Checker.Block

/-!
Why the search over priced taxa may drop most sets. A tree is *tight* if no tree on fewer of its
taxa could take its place and lower the surplus by the margin or more. A smallest tree of negative
surplus is tight, and so are both sides of a tight fork, each even beside the other.
-/

open Topology

structure Priced extends Block where
  prices : Array Nat
  margin : Nat

namespace Priced

variable (P : Priced)

@[inline] def size : Nat := P.rows.size

def surplus (T : Topology) : Int := P.cost T - sum T.leaves (P.prices.getD · 0)

theorem surplus_fork (l r) : P.surplus (fork l r) = P.surplus l + P.surplus r - P.shared l r := by
  have := P.cost_fork l r
  simp only [surplus, leaves, sum_append]; omega

def Rival (Q S : Topology) : Prop :=
  Q.Among P.size ∧ Q.leaves ⊆ S.leaves ∧ ∃ t ∈ S.leaves, t ∉ Q.leaves

def Tight (S : Topology) : Prop :=
  ∀ Q, P.Rival Q S → P.surplus S - P.surplus Q < P.margin +
    weigh P.scales.weights fun c => S.must (P.column c) && !Q.must (P.column c)

/-- `S` outdoes the empty set, and all its rivals, beside `R`. -/
structure Outdoes (S R : Topology) : Prop where
  empty : P.surplus S < P.margin +
    weigh P.scales.weights fun c => S.must (P.column c) && !R.any (P.column c).forbids
  rivals : ∀ Q, P.Rival Q S → P.surplus S - P.surplus Q < P.margin + weigh P.scales.weights fun c =>
    S.must (P.column c) && !Q.must (P.column c) && !R.any (P.column c).forbids

variable {P} {Q S R : Topology}

theorem Rival.length_lt (h : P.Rival Q S) : Q.leaves.length < S.leaves.length :=
  let ⟨among, sub, _, mem, out⟩ := h
  (List.nodup_cons.2 ⟨out, among.1⟩).length_le_of_subset (List.cons_subset.2 ⟨mem, sub⟩)

theorem Outdoes.tight (h : P.Outdoes S R) : P.Tight S := fun Q rival =>
  Int.lt_of_lt_of_le (h.rivals Q rival) <| Int.add_le_add_left (Int.ofNat_le.2 <|
    weigh_mono fun _ h => (Bool.and_eq_true_iff.1 h).1) _

theorem surplus_swap : P.surplus (fork R S) = P.surplus (fork S R) := by
  simp only [surplus_fork, Block.shared, Bool.and_comm, Int.add_comm]

theorem Tight.swap (h : P.Tight (fork S R)) : P.Tight (fork R S) := fun Q rival => by
  have := h Q (by simpa [Rival, List.subset_def, or_comm] using rival)
  simpa only [surplus_swap (S := S), must, any_fork, Bool.or_comm] using this

theorem Tight.outdoes (h : P.Tight (fork S R)) (among : (fork S R).Among P.size) :
    P.Outdoes S R := by
  obtain ⟨hS, hR, apart⟩ := among_fork.1 among
  constructor
  · obtain ⟨t, ht⟩ := List.exists_mem_of_length_pos S.length_pos
    have := h R ⟨hR, by simp, t, by simp [ht], apart t ht⟩
    have : (weigh P.scales.weights fun c => (fork S R).must (P.column c) && !R.must (P.column c)) +
        P.shared S R ≤
        weigh P.scales.weights fun c => S.must (P.column c) && !R.any (P.column c).forbids := by
      unfold Block.shared; by_character c; fork_cases S R (P.column c)
    have := P.surplus_fork S R; omega
  · rintro Q ⟨hQ, sub, t, mem, out⟩
    have := h (fork Q R) ⟨among_fork.2 ⟨hQ, hR, fun u hu => apart u (sub hu)⟩,
      by simp [List.subset_append_of_subset_left _ sub], t, by simp [mem],
      by simp [out, apart t mem]⟩
    have : (weigh P.scales.weights fun c =>
          (fork S R).must (P.column c) && !(fork Q R).must (P.column c)) + P.shared S R ≤
        P.shared Q R + weigh P.scales.weights fun c =>
          S.must (P.column c) && !Q.must (P.column c) && !R.any (P.column c).forbids := by
      unfold Block.shared; by_character c
      have x := any_mono sub (P.column c).forbids
      revert x
      simp only [must, any_fork]
      generalize Q.any (P.column c).has = a, Q.any (P.column c).forbids = b,
        S.any (P.column c).has = d, S.any (P.column c).forbids = e,
        R.any (P.column c).has = f, R.any (P.column c).forbids = g
      revert a b d e f g; decide
    have := P.surplus_fork S R; have := P.surplus_fork Q R; omega

/-- If no tight tree has a negative surplus, then every tree under the margin is tight. -/
theorem tight_of_lt_margin (safe : ∀ T, T.Among P.size → P.Tight T → 0 ≤ P.surplus T)
    (T : Topology) (under : P.surplus T < P.margin) : P.Tight T := fun Q rival => by
  have := rival.length_lt
  have : 0 ≤ P.surplus Q := Int.not_lt.1 fun negative =>
    Int.not_le.2 negative (safe Q rival.1 (tight_of_lt_margin safe Q (by omega)))
  omega
termination_by T.leaves.length

end Priced
