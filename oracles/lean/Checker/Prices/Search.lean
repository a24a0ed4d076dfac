import Checker.Prices.Sisters

/-! Build the clades by size, so that every tight tree is covered, and give the block's bound. -/

open Std Topology

namespace Priced

variable {P : Priced}

/-- The clades of one size that welcome a sister. -/
structure Level (P : Priced) where
  count : Nat := 0
  contenders : List P.Contender := []
  trie : Trie P := .bucket []

def Level.of (clades smaller : P.Clades) : P.Level :=
  let l := clades.toList.filterMap fun x =>
    let welcome := x.2.welcome smaller
    if welcome = 0 then none else some ⟨x.2.mask, welcome, x.2⟩
  ⟨l.length, l, .of P.size l⟩

def undercut {α : Type} : Checked α :=
  .error (.refuted "some taxa have a tree that costs less than they pay")

def addSingle (clades : P.Clades) (t : Nat) : Checked P.Clades :=
  let weight := P.scales.weighMinus (P.row t).must (P.row t).forbids
  if h : t < P.size ∧ P.prices.getD t 0 ≤ weight then
    let x := Clade.single t h.1 (weight - P.prices.getD t 0) (by omega)
    pure (offer clades x.mask x.surplus fun _ => x)
  else undercut

/-- It outdoes the empty set beside the other. -/
@[inline] def Clade.leads (x y : P.Clade) : Bool :=
  x.surplus < P.margin + P.scales.weighMinus x.row.must y.row.forbids

def addFork (room : Nat) (x : P.Clade) (clades : P.Clades) (y : P.Clade) : Checked P.Clades :=
  if h : x.mask &&& y.mask = 0 ∧ x.leads y ∧ y.leads x then
    let saved := P.scales.weighInter x.row.must y.row.must
    if fine : saved ≤ x.surplus + y.surplus then do
      within clades.size room "the number of sets of taxa"
      let surplus := x.surplus + y.surplus - saved
      pure (offer clades (x.mask ||| y.mask) surplus fun _ => x.join y h.1 surplus (by omega))
    else undercut
  else pure clades

def addForks (room : Nat) (seekers sought : P.Level) (clades : P.Clades) : Checked P.Clades :=
  seekers.contenders.foldlM (init := clades) fun clades x =>
    (sought.trie.sisters x []).foldlM (addFork room x.clade · ·.clade) clades

/-- The clades of the next size. Of two levels, the one with fewer clades seeks in the other. -/
def nextClades (maxSets : Nat) (levels : Array P.Level) : Checked P.Clades :=
  if levels.size = 1 then (List.range P.size).foldlM addSingle ∅ else
  let room := maxSets - sum levels.toList (·.count)
  (List.range levels.size).foldlM (init := ∅) fun clades i =>
    let j := levels.size - i
    let one := levels.getD i {}; let other := levels.getD j {}
    if one.count < other.count ∨ one.count = other.count ∧ i ≤ j then addForks room one other clades
    else pure clades

/-- The levels up to a size, and all clades of that size. -/
def grow (P : Priced) (maxSets : Nat) : Nat → Checked (Array P.Level × P.Clades)
  | 0 => pure (#[{}], ∅)
  | size + 1 => do
    let before ← P.grow maxSets size
    let clades ← nextClades maxSets before.1
    pure (before.1.push (.of clades before.2), clades)

/-- The least surplus of a tree on all the taxa, or the margin if that is less. -/
def leastSurplus (P : Priced) (maxSets : Nat) : Checked Nat := do
  let clades := (← P.grow maxSets P.size).2
  pure (clades[TaxonSet.mk (2 ^ P.size - 1)]?.elim P.margin (min ·.surplus P.margin))

/-- The level has every side of its size that a tight fork can have. -/
def Level.Full (L : P.Level) (size : Nat) : Prop :=
  ∀ S R, (fork S R).Among P.size → S.leaves.length = size → P.Outdoes S R →
    L.trie = .of P.size L.contenders ∧
    ∃ x ∈ L.contenders, x.mask = S.mask ∧ x.clade.Covers S ∧ isSubset R.mask x.welcome

theorem Level.full_of {clades smaller : P.Clades} {size}
    (all : ∀ T, T.Among P.size → T.leaves.length = size → P.Tight T → Holds clades T) :
    (of clades smaller).Full size := by
  intro S R among length outdoes
  obtain ⟨x, found, covers⟩ := all S (among_fork.1 among).1 length outdoes.tight
  have welcomes := covers.welcomes outdoes among smaller
  refine ⟨rfl, ⟨x.mask, _, x⟩, List.mem_filterMap.2
    ⟨(_, x), HashMap.mem_toList_iff_getElem?_eq_some.2 found, if_neg fun none => ?_⟩,
    covers.1, covers, welcomes⟩
  obtain ⟨t, ht⟩ := List.exists_mem_of_length_pos R.length_pos
  simp only at none
  simpa [none, testBit_mask, ht] using isSubset_iff.1 welcomes t

theorem Clade.Covers.leads {x y : P.Clade} {S R} (hx : x.Covers S) (hy : y.Covers R)
    (outdoes : P.Outdoes S R) : x.leads y := by
  have := outdoes.empty; have := hx.2
  simp only [Clade.leads, Scales.weighMinus_eq, (hx.describes _).1, (hy.describes _).2,
    decide_eq_true_eq]
  omega

/-- `T` is the fork of `S` and `R`, in either order. -/
structure Sides (T S R : Topology) : Prop where
  among : (fork S R).Among P.size
  among' : (fork R S).Among P.size
  outdoes : P.Outdoes S R
  outdoes' : P.Outdoes R S
  mask : T.mask = S.mask ||| R.mask
  surplus : P.surplus T = P.surplus (fork S R)

theorem addFork_gives {room} (T) (x y : P.Clade) : Gives (Holds · T) (addFork room x · y)
    (∃ S R, P.Sides T S R ∧ x.Covers S ∧ y.Covers R) := by
  intro a b run before
  simp only [addFork] at run
  split at run
  next h =>
    split at run
    next fine =>
      simp only [bind_ok, pure_ok] at run
      obtain ⟨-, -, rfl⟩ := run
      refine holds_offer (x.join y h.1 _ _) (before.imp_right fun ⟨S, R, sides, hx, hy⟩ => ?_)
      have := hx.2; have := hy.2; have := hx.describes.shared hy.describes
      refine ⟨by rw [sides.mask, ← hx.1, ← hy.1]; rfl, ?_⟩
      simp only [Clade.join, sides.surplus, surplus_fork]; omega
    next => cases run
  next h =>
    cases run
    refine before.resolve_right fun ⟨S, R, sides, hx, hy⟩ =>
      h ⟨Nat.eq_of_testBit_eq fun t => ?_, hx.leads hy sides.outdoes, hy.leads hx sides.outdoes'⟩
    simpa [hx.1, hy.1, testBit_mask] using (among_fork.1 sides.among).2.2 t

theorem addForks_gives {room} (T) (one other : P.Level) :
    Gives (Holds · T) (addForks room one other)
    (∃ S R, P.Sides T S R ∧ one.Full S.leaves.length ∧ other.Full R.leaves.length) := by
  intro a b run before
  refine Gives.foldlM (fun x : P.Contender => .foldlM (fun y : P.Contender =>
    addFork_gives T x.clade y.clade) _) _ _ _ run (before.imp_right ?_)
  rintro ⟨S, R, sides, left, right⟩
  obtain ⟨-, x, hx, mx, cx, wx⟩ := left S R sides.among rfl sides.outdoes
  obtain ⟨trie, y, hy, my, cy, wy⟩ := right R S sides.among' rfl sides.outdoes'
  exact ⟨x, hx, y,
    trie ▸ Trie.mem_sisters (by simp [Contender.suits, mx, my, wx, wy]) _ _ _ (.inl hy),
    S, R, sides, cx, cy⟩

theorem addSingle_gives (T t) : Gives (Holds · T) (P.addSingle · t) (T = leaf t) := by
  intro a b run before
  simp only [addSingle] at run
  split at run <;> cases run
  refine holds_offer (Clade.single t ..) (before.imp_right ?_)
  rintro rfl
  refine ⟨rfl, ?_⟩
  simp only [Clade.single, surplus, Block.cost_leaf, leaves, sum_cons, sum_nil]; omega

theorem nextClades_ok {maxSets} {levels : Array P.Level} {clades T}
    (run : nextClades maxSets levels = .ok clades)
    (full : ∀ i < levels.size, (levels.getD i {}).Full i) (among : T.Among P.size)
    (length : T.leaves.length = levels.size) (tight : P.Tight T) : Holds clades T := by
  rw [nextClades] at run
  cases T with
  | leaf t =>
    rw [if_pos (show levels.size = 1 from length.symm)] at run
    exact Gives.foldlM (addSingle_gives _) _ _ _ run (.inr ⟨t, by simpa [Among] using among, rfl⟩)
  | fork S R =>
    have := S.length_pos; have := R.length_pos
    rw [leaves, List.length_append] at length
    rw [if_neg (by omega)] at run
    obtain ⟨hS, hR, apart⟩ := among_fork.1 among
    have among' := among_fork.2 ⟨hR, hS, fun t a b => apart t b a⟩
    have a := tight.outdoes among; have b := tight.swap.outdoes among'
    let count (i) := (levels.getD i {}).count
    refine Gives.foldlM (given := fun i => ∃ L M, P.Sides (fork S R) L M ∧ L.leaves.length = i ∧
      M.leaves.length = levels.size - i ∧ i < levels.size ∧
      (count i < count (levels.size - i) ∨ count i = count (levels.size - i) ∧ i ≤ levels.size - i))
      (P := (Holds · _)) (fun i x y run before => ?_) _ _ _ run (.inr ?_)
    · simp only at run
      split at run
      · refine addForks_gives _ _ _ _ _ run
          (before.imp_right fun ⟨L, M, sides, l, m, less, _⟩ => ?_)
        have := L.length_pos
        exact ⟨L, M, sides, l ▸ full i less, m ▸ full _ (by omega)⟩
      · cases run; exact before.resolve_right fun ⟨_, _, _, _, _, _, h⟩ => absurd h ‹_›
    have x : levels.size - S.leaves.length = R.leaves.length := by omega
    have y : levels.size - R.leaves.length = S.leaves.length := by omega
    by_cases h : count S.leaves.length < count R.leaves.length ∨
      count S.leaves.length = count R.leaves.length ∧ S.leaves.length ≤ R.leaves.length
    · exact ⟨_, List.mem_range.2 (by omega), S, R, ⟨among, among', a, b, rfl, rfl⟩, rfl, x.symm,
        by omega, by rwa [x]⟩
    · exact ⟨_, List.mem_range.2 (by omega), R, S,
        ⟨among', among, b, a, Nat.or_comm .., surplus_swap⟩,
        rfl, y.symm, by omega, by rw [y]; omega⟩

theorem grow_ok {maxSets size} {result} (run : P.grow maxSets size = .ok result) :
    result.1.size = size + 1 ∧ (∀ i < size + 1, (result.1.getD i {}).Full i) ∧
    ∀ T, T.Among P.size → T.leaves.length ≤ size → P.Tight T →
      0 ≤ P.surplus T ∧ (T.leaves.length = size → Holds result.2 T) := by
  induction size generalizing result with
  | zero =>
    cases run
    exact ⟨rfl, fun _ _ S _ _ _ => by have := S.length_pos; omega,
      fun T _ _ => by have := T.length_pos; omega⟩
  | succ size ih =>
    unfold_do grow at run
    obtain ⟨before, earlier, clades, next, rfl⟩ := run
    obtain ⟨count, full, safe⟩ := ih earlier
    have all (T : Topology) (among : T.Among P.size) (length : T.leaves.length = size + 1) :=
      nextClades_ok next (count ▸ full) among (by omega)
    refine ⟨by simp [count], fun i hi => ?_,
      fun T among length tight => ⟨?_, (all T among · tight)⟩⟩
    · rw [Array.getD_eq_getD_getElem?, Array.getElem?_push, count]
      split
      next last => exact last ▸ Level.full_of all
      next => simpa using full i (by omega)
    · by_cases last : T.leaves.length = size + 1
      · obtain ⟨_, -, -, cheap⟩ := all T among last tight; omega
      · exact (safe T among (by omega) tight).1

theorem leastSurplus_le {maxSets least} {T : Topology} (run : P.leastSurplus maxSets = .ok least)
    (all : T.leaves.Perm (List.range P.size)) : least ≤ P.surplus T := by
  unfold_do leastSurplus at run
  obtain ⟨result, grown, rfl⟩ := run
  have safe := (grow_ok grown).2.2
  have length : T.leaves.length = P.size := by simpa using all.length_eq
  by_cases under : P.surplus T < P.margin
  · have tight := tight_of_lt_margin (fun S among tight => (safe S among (by
      simpa using among.1.length_le_of_subset fun t ht => List.mem_range.2 (among.2 t ht))
      tight).1) T under
    obtain ⟨x, found, -, cheap⟩ := (safe T (among_of_perm all) (by omega) tight).2 length
    rw [← mask_of_perm all, found, Option.elim]; omega
  · cases result.2[TaxonSet.mk (2 ^ P.size - 1)]? <;> rw [Option.elim] <;> omega

end Priced

structure PriceProof where
  precision : Nat
  prices : Array Nat
  margin : Nat
  maxSets : Nat

def pricesBound (B : Block) (proof : PriceProof) : Checked Int := do
  let P : Priced :=
    ⟨⟨.of (B.scales.weights.map (proof.precision * ·)), B.rows⟩, proof.prices, proof.margin⟩
  let least ← P.leastSurplus proof.maxSets
  pure (divideUp (sum (List.range B.rows.size) (proof.prices.getD · 0) + least) proof.precision)

theorem pricesBound_sound {B proof value} (h : pricesBound B proof = .ok value) :
    B.AtLeast value := by
  intro T all
  unfold_do pricesBound at h
  obtain ⟨least, run, rfl⟩ := h
  have low := Priced.leastSurplus_le run all
  have scaled : Block.cost ⟨.of (B.scales.weights.map (proof.precision * ·)), B.rows⟩ T =
      proof.precision * B.cost T := by
    simp only [Block.cost, total, Scales.of, mul_sum, Array.size_map, ← Nat.mul_assoc]
    exact sum_congr fun c hc => by simp [List.mem_range.1 hc, Block.column, Block.row]
  simp only [Priced.surplus, scaled, sum_perm all] at low
  exact Int.ofNat_le.2 (divideUp_le (by omega))
