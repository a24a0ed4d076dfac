import Checker.Block
import Checker.Graph.Solutions

/-!
A complete ancestor graph has a solution that costs no more than any tree: the token argument of
docs/reference/certificates.md. A token stands at a state. Within a clade, it *holds* the characters
that it must have and the clade forbids, and pays for its moves with those.
-/

open Topology

/-- A graph's states. The sink is numbered `size`. -/
structure States where
  scales : Scales
  rows : Array Row
  radii : Array Nat

namespace States

variable (S : States)

@[inline] def size : Nat := S.rows.size
@[inline] def row (i : Nat) : Row := S.rows.getD i default
@[inline] def radius (i : Nat) : Nat := S.radii.getD i 0

def pays (i j : Nat) : Nat := S.scales.weighInter (S.row i).must (S.row j).forbids

def Partners (i j : Nat) : Prop :=
  i < S.size ∧ j < S.size ∧ i ≠ j ∧ (∃ c, (S.row i).must.has c ∧ (S.row j).must.has c) ∧
    S.pays i j < S.radius i ∧ S.pays j i < S.radius j

structure Complete (E : List Edge) : Prop where
  escapes : ∀ i < S.size, Moves S.size E [i] [] (S.radius i)
  radius_le : ∀ i < S.size, S.radius i ≤ weigh S.scales.weights (S.row i).must.has
  merges : ∀ i j, S.Partners i j → ∃ m < S.size, S.row m = (S.row i).merge (S.row j) ∧
    Moves S.size E [i] [m] (S.pays i j) ∧ Moves S.size E [j] [m] (S.pays j i)

/-- A token of a clade whose taxa, between them, have `H` and forbid `F`. -/
def Token (H F : Nat → Bool) (k : Nat) : Prop :=
  k < S.size ∧ ∀ c, ((S.row k).must.has c → H c) ∧ ((S.row k).forbids.has c → F c)

/-- The two would own no gain that is still to come. -/
def Apart (F : Nat → Bool) (i j : Nat) : Prop :=
  ∀ c, (S.row i).must.has c → (S.row j).must.has c → F c

def holds (F : Nat → Bool) (k : Nat) : Nat :=
  weigh S.scales.weights fun c => (S.row k).must.has c && F c

/-- The tokens `J` can be moved to tokens that are apart, for `budget` less what those hold. -/
def Settles (E : List Edge) (H F : Nat → Bool) (J : List Nat) (budget : Nat) : Prop :=
  ∃ K spent, K.Pairwise (S.Apart F) ∧ (∀ k ∈ K, S.Token H F k) ∧ Moves S.size E J K spent ∧
    spent + sum K (S.holds F) ≤ budget

variable {S} {E : List Edge} {H F : Nat → Bool}

theorem Settles.after {J K spent budget more} (h : S.Settles E H F K budget)
    (moves : Moves S.size E J K spent) (enough : spent + budget ≤ more) : S.Settles E H F J more :=
  let ⟨K, _, a, b, next, cheap⟩ := h
  ⟨K, _, a, b, moves.trans next, by omega⟩

theorem Complete.settle_two (complete : S.Complete E) {i j} (hi : S.Token H F i)
    (hj : S.Token H F j)
    (meet : ¬S.Apart F i j) : ∃ m spent, S.Token H F m ∧ Moves S.size E [i, j] [m] spent ∧
      spent + S.holds F m ≤ S.holds F i + S.holds F j := by
  have leave : ∀ {i j}, S.Token H F i → S.Token H F j → S.radius i ≤ S.pays i j →
      Moves S.size E [i, j] [j] (S.holds F i) := fun {i j} hi hj far =>
    ((complete.escapes i hi.1).append (.stay (c := 0) (List.Subset.refl [j]))).mono
      (by simp) (by simp) <| Nat.le_trans far <| by
        rw [pays, Scales.weighInter_eq]
        exact weigh_mono fun c => by have := (hj.2 c).2; simp_all
  by_cases same : i = j
  · exact ⟨j, 0, hj, .stay (by simp [same]), by omega⟩
  by_cases a : S.radius i ≤ S.pays i j
  · exact ⟨j, _, hj, leave hi hj a, by omega⟩
  by_cases b : S.radius j ≤ S.pays j i
  · exact ⟨i, _, hi, (leave hj hi b).mono (by simp) (by simp) (Nat.le_refl _), by omega⟩
  obtain ⟨m, listed, merged, one, other⟩ := complete.merges i j
    ⟨hi.1, hj.1, same, by simp only [Apart] at meet; grind, by omega, by omega⟩
  refine ⟨m, _, ⟨listed, fun c => ?_⟩,
    (one.append other).mono (by simp) (by simp) (Nat.le_refl _), ?_⟩
  · have := hi.2 c; have := hj.2 c
    simp only [merged, Row.merge, Bits.has_minus, Bits.has_union]; grind
  simp only [pays, holds, Scales.weighInter_eq, merged, Row.merge, Bits.has_minus, Bits.has_union]
  by_character c
  have x := (hi.2 c).2; have y := (hj.2 c).2
  revert x y
  generalize (S.row i).must.has c = p, (S.row j).must.has c = q, F c = f,
    (S.row i).forbids.has c = r, (S.row j).forbids.has c = s
  revert p q f r s; decide

theorem Complete.settle_one (complete : S.Complete E) (K : List Nat) {v}
    (apart : K.Pairwise (S.Apart F)) (hv : S.Token H F v) (hK : ∀ k ∈ K, S.Token H F k) :
    S.Settles E H F (v :: K) (sum (v :: K) (S.holds F)) := by
  by_cases all : ∀ k ∈ K, S.Apart F v k
  · exact ⟨v :: K, 0, .cons all apart, by simp_all, .stay (by simp), by omega⟩
  obtain ⟨k, mem, meet⟩ : ∃ k ∈ K, ¬S.Apart F v k := by simpa using all
  obtain ⟨m, spent, hm, moves, cheap⟩ := complete.settle_two hv (hK k mem) meet
  have perm := List.perm_cons_erase mem
  have : (K.erase k).length < K.length := by rw [perm.length_eq]; simp
  refine (complete.settle_one (K.erase k) (apart.erase k) hm
    fun x hx => hK x (List.mem_of_mem_erase hx)).after (spent := spent) ?_ ?_
  · exact (moves.append (.stay (c := 0) (List.Subset.refl (K.erase k)))).mono
      (perm.cons v).subset (by simp) (Nat.le_refl _)
  · simp only [sum_cons, sum_perm perm]; omega
termination_by K.length

theorem Complete.settle (complete : S.Complete E) (J : List Nat) (hJ : ∀ k ∈ J, S.Token H F k) :
    S.Settles E H F J (sum J (S.holds F)) := by
  induction J with
  | nil => exact ⟨[], 0, .nil, hJ, .stay (by simp), by simp⟩
  | cons v J ih =>
    rw [List.forall_mem_cons] at hJ
    obtain ⟨K, spent, apart, hK, moves, cheap⟩ := ih hJ.2
    exact (complete.settle_one K apart hJ.1 hK).after
      ((Moves.stay (c := 0) (List.Subset.refl [v])).append moves) (by simp only [sum_cons]; omega)

/-- Tokens that are apart own each gain to come at most once. -/
theorem holds_le {K : List Nat} (apart : K.Pairwise (S.Apart F)) (hK : ∀ k ∈ K, S.Token H F k)
    (X : Nat → Bool) : sum K (S.holds X) ≤
      sum K (S.holds F) + weigh S.scales.weights fun c => H c && !F c && X c := by
  induction K generalizing H X with
  | nil => simp
  | cons k K ih =>
    rw [List.pairwise_cons] at apart; rw [List.forall_mem_cons] at hK
    have := ih (H := fun c => H c && (F c || !(S.row k).must.has c)) apart.2 (fun j hj =>
      ⟨(hK.2 j hj).1, fun c => by have := (hK.2 j hj).2 c; have := apart.1 j hj c; grind⟩) X
    suffices S.holds X k + (weigh S.scales.weights fun c =>
        H c && (F c || !(S.row k).must.has c) && !F c && X c) ≤
        S.holds F k + weigh S.scales.weights fun c => H c && !F c && X c by
      simp only [sum_cons]; omega
    unfold holds; by_character c
    have has := (hK.1.2 c).1; revert has
    generalize (S.row k).must.has c = p, H c = h, F c = f, X c = x
    revert p h f x; decide

variable {B : Block} {terminal : Nat → Nat}

theorem Complete.climb (complete : S.Complete E) (scales : S.scales = B.scales) (T : Topology)
    (placed : ∀ t ∈ T.leaves,
      terminal t < S.size ∧ S.row (terminal t) = (B.row t).merge (B.row t)) :
    ∃ inner, inner + (weigh B.scales.weights fun c => T.must (B.column c)) ≤ B.cost T ∧
      S.Settles E (T.any <| B.column · |>.has) (T.any <| B.column · |>.forbids)
        (T.leaves.map terminal) inner := by
  induction T with
  | leaf t =>
    obtain ⟨listed, row⟩ := placed t (by simp)
    refine ⟨0, by simp [Block.cost, weigh, gains],
      [terminal t], 0, by simp, ?_, .stay (by simp), ?_⟩
    · simp +contextual [Token, listed, row, Row.merge, Block.column]
    · simp [holds, row, Row.merge, Block.column, weigh, total, Bool.and_assoc]
  | fork l r hl hr =>
    rw [leaves, List.forall_mem_append] at placed
    obtain ⟨x, hx, J, a, apartJ, hJ, movesJ, cheapJ⟩ := hl placed.1
    obtain ⟨y, hy, K, b, apartK, hK, movesK, cheapK⟩ := hr placed.2
    let F (c) := (fork l r).any (B.column c).forbids
    have left := holds_le apartJ hJ F; have right := holds_le apartK hK F
    rw [scales] at left right
    have := B.cost_fork l r
    have : (weigh B.scales.weights fun c => l.must (B.column c) && F c) +
        (weigh B.scales.weights fun c => r.must (B.column c) && F c) +
        (weigh B.scales.weights fun c => (fork l r).must (B.column c)) + B.shared l r ≤
        (weigh B.scales.weights fun c => l.must (B.column c)) +
        (weigh B.scales.weights fun c => r.must (B.column c)) := by
      unfold Block.shared F; by_character c; fork_cases l r (B.column c)
    refine ⟨a + b + sum (J ++ K) (S.holds F), by simp only [must, sum_append] at *; omega, ?_⟩
    rw [leaves, List.map_append]
    refine (complete.settle (J ++ K) ?_).after (movesJ.append movesK) (Nat.le_refl _)
    refine List.forall_mem_append.2 ⟨fun k hk => ⟨(hJ k hk).1, fun c => ?_⟩,
      fun k hk => ⟨(hK k hk).1, fun c => ?_⟩⟩
    · have := (hJ k hk).2 c; simp +contextual [this.1, this.2]
    · have := (hK k hk).2 c; simp +contextual [this.1, this.2]

theorem Complete.joins (complete : S.Complete E) (scales : S.scales = B.scales) (T : Topology)
    (placed : ∀ t ∈ T.leaves,
      terminal t < S.size ∧ S.row (terminal t) = (B.row t).merge (B.row t)) :
    Joins S.size E (T.leaves.map terminal) (B.cost T) := by
  obtain ⟨inner, fits, K, spent, apart, hK, moves, cheap⟩ := complete.climb scales T placed
  have owned := holds_le apart hK fun _ => true
  have escape : Moves S.size E K [] (sum K (S.holds fun _ => true)) := by
    clear apart moves cheap owned
    induction K with
    | nil => exact .stay (by simp)
    | cons k K ih =>
      rw [List.forall_mem_cons] at hK
      have := complete.radius_le k hK.1.1
      exact ((complete.escapes k hK.1.1).append (ih hK.2)).mono (by simp) (by simp)
        (by simpa [holds] using this)
  simp only [scales, Bool.and_true, must] at owned fits
  exact (moves.trans escape).joins.mono (List.Subset.refl _) (by omega)

end States
