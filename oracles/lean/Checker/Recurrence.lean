import Checker.Block

/-!
The subset recurrence, in the manner of Dreyfus and Wagner 1971: the least cost of a tree on each
set of taxa, from the costs of the two sides of each split. A split is weighed only if it could win
by saving all that the set must have.
-/

open Topology

namespace Recurrence

/-- The taxa of a set. -/
def members (n S : Nat) : List Nat := (List.range n).reverse.filter S.testBit

@[simp] theorem mem_members {n S t} : t ∈ members n S ↔ t < n ∧ S.testBit t := by simp [members]

def unionOf (sets : Nat → Bits) (taxa : List Nat) : Bits := taxa.foldr (sets · |>.union ·) #[]

theorem has_unionOf (sets taxa c) : (unionOf sets taxa).has c = taxa.any (sets · |>.has c) := by
  induction taxa <;> simp_all [unionOf]

/-- The union over any set of taxa, from one table for its low half and one for its high half. -/
structure Unions where
  half : Nat
  mask : Nat
  low : Array Bits
  high : Array Bits

def Unions.of (sets : Nat → Bits) (n : Nat) : Unions :=
  let half := (n + 1) / 2
  { half, mask := 2 ^ half - 1
    low := Array.ofFn (n := 2 ^ half) fun S => unionOf sets (members n S)
    high := Array.ofFn (n := 2 ^ half) fun S => unionOf sets (members n (S.1 <<< half)) }

@[inline] def Unions.lowOf (u : Unions) (S : Nat) : Bits := u.low.getD (S &&& u.mask) #[]
@[inline] def Unions.highOf (u : Unions) (S : Nat) : Bits := u.high.getD (S >>> u.half) #[]

theorem Unions.has_of {T : Topology} {n} (sets : Nat → Bits) (among : T.Among n) (c) :
    (((of sets n).lowOf T.mask).has c || ((of sets n).highOf T.mask).has c) =
      T.any (sets · |>.has c) := by
  have small : T.mask >>> ((n + 1) / 2) < 2 ^ ((n + 1) / 2) :=
    Nat.lt_pow_two_of_testBit _ fun i hi => by
      simp only [Nat.testBit_shiftRight, testBit_mask, decide_eq_false_iff_not]
      exact fun h => by have := among.2 _ h; omega
  simp only [of, lowOf, highOf, Nat.and_two_pow_sub_one_eq_mod]
  generalize (n + 1) / 2 = half at small
  rw [getD_ofFn fun S => unionOf sets (members n S), if_pos (Nat.mod_lt _ (Nat.two_pow_pos _)),
    getD_ofFn fun S => unionOf sets (members n (S <<< half)), if_pos small,
    has_unionOf, has_unionOf,
    ← List.any_append, Bool.eq_iff_iff, any_iff, List.any_eq_true]
  refine exists_congr fun t => and_congr_left fun _ => ?_
  have := among.2 t
  by_cases h : t < half
  · simpa [testBit_mask, h, show ¬half ≤ t by omega]
  · simpa [testBit_mask, h, show half ≤ t by omega]

/-- What the splits of one set have in common. -/
structure Context where
  scales : Scales
  costs : Array Nat
  has : Unions
  /-- What the set must have, and its weight. -/
  must : Bits
  most : Nat

def Context.saved (x : @& Context) (L R : Nat) : Nat :=
  let a := x.has.lowOf L; let b := x.has.highOf L
  let c := x.has.lowOf R; let d := x.has.highOf R
  x.scales.weighWords fun i => x.must.word i &&& (a.word i ||| b.word i) &&& (c.word i ||| d.word i)

@[inline] def Context.trySplit (x : Context) (L R best : Nat) : Nat :=
  if h : L < x.costs.size ∧ R < x.costs.size then
    let both := x.costs[L] + x.costs[R]
    if best + x.most ≤ both then best else min best (both - x.saved L R)
  else best

/-- Tries every way to deal the taxa, given as powers of two, to the two sides. -/
def Context.deal (x : @& Context) : @& List Nat → (L R best : Nat) → Nat
  | [], L, R, best => x.trySplit L R best
  | [t], L, R, best => x.trySplit (L ||| t) R (x.trySplit L (R ||| t) best)
  | t :: rest, L, R, best => x.deal rest (L ||| t) R (x.deal rest L (R ||| t) best)

theorem Context.deal_cons (x : Context) (t rest L R best) :
    x.deal (t :: rest) L R best = x.deal rest (L ||| t) R (x.deal rest L (R ||| t) best) := by
  cases rest <;> simp [deal]

theorem Context.trySplit_le (x : Context) (L R best) : x.trySplit L R best ≤ best := by
  simp only [trySplit]; repeat' split <;> try omega

theorem Context.deal_le (x : Context) (taxa L R best) : x.deal taxa L R best ≤ best := by
  induction taxa generalizing L R best with
  | nil => exact x.trySplit_le ..
  | cons t rest ih => rw [deal_cons]; exact Nat.le_trans (ih ..) (ih ..)

theorem Context.deal_finds (x : Context) {X Y goal} (wins : ∀ best, x.trySplit X Y best ≤ goal)
    (isLeft : Nat → Bool) (taxa : List Nat) (L R best)
    (left : ∀ i, X.testBit i = (L.testBit i || (decide (i ∈ taxa) && isLeft i)))
    (right : ∀ i, Y.testBit i = (R.testBit i || (decide (i ∈ taxa) && !isLeft i))) :
    x.deal (taxa.map (2 ^ ·)) L R best ≤ goal := by
  induction taxa generalizing L R best with
  | nil =>
    rw [← Nat.eq_of_testBit_eq (x := X) (y := L) (by simpa using left),
      ← Nat.eq_of_testBit_eq (x := Y) (y := R) (by simpa using right)]
    exact wins best
  | cons t rest ih =>
    rw [List.map_cons, deal_cons]
    cases side : isLeft t
    · refine Nat.le_trans (x.deal_le ..) (ih _ _ _ ?_ ?_) <;> intro i <;>
        by_cases h : t = i <;> simp_all [eq_comm (a := i)]
    · refine ih _ _ _ ?_ ?_ <;> intro i <;> by_cases h : t = i <;> simp_all [eq_comm (a := i)]

/-- The first taxon stays on the left, so that each split comes once. -/
def Context.least (x : Context) (S : Nat) : List Nat → Nat
  | [] => 0
  | [_] => x.most
  | first :: rest =>
    -- Splits that set one taxon apart are often good, and let most others go unweighed.
    let apart (t) :=
      x.costs.getD (S ^^^ 2 ^ t) 0 + x.costs.getD (2 ^ t) 0 - x.saved (S ^^^ 2 ^ t) (2 ^ t)
    x.deal (rest.map (2 ^ ·)) (2 ^ first) 0 (rest.foldl (min · <| apart ·) (apart first))

def context (B : Block) (has forbids : Unions) (costs : Array Nat) (S : Nat) : Context :=
  let must :=
    ((has.lowOf S).union (has.highOf S)).minus ((forbids.lowOf S).union (forbids.highOf S))
  { scales := B.scales, costs, has, must, most := B.scales.weighSet must }

def fill (B : Block) (has forbids : Unions) : (count : Nat) → Array Nat → Array Nat
  | 0, costs => costs
  | count + 1, costs =>
    let S := costs.size
    fill B has forbids count <|
      costs.push ((context B has forbids costs S).least S (members B.rows.size S))

/-- The optimum on all the block's taxa. -/
def optimum (B : Block) : Nat :=
  let n := B.rows.size
  (fill B (.of (B.row · |>.must) n) (.of (B.row · |>.forbids) n) (2 ^ n) #[]).getD (2 ^ n - 1) 0

def Right (B : Block) (costs : Array Nat) : Prop :=
  ∀ T : Topology, T.Among B.rows.size → costs.getD T.mask 0 ≤ B.cost T

theorem mask_lt {l r : Topology} (apart : ∀ t ∈ r.leaves, t ∉ l.leaves) :
    l.mask < l.mask ||| r.mask := by
  obtain ⟨t, ht⟩ := List.exists_mem_of_length_pos r.length_pos
  refine Nat.lt_of_le_of_ne Nat.left_le_or fun same => ?_
  simpa [testBit_mask, ht, apart t ht] using congrArg (·.testBit t) same

section
variable {B : Block} {costs : Array Nat}

local notation "contextOf" =>
  context B (Unions.of (fun t => Row.must (Block.row B t)) (Array.size (Block.rows B)))
    (Unions.of (fun t => Row.forbids (Block.row B t)) (Array.size (Block.rows B))) costs

theorem must_context {T : Topology} (among : T.Among B.rows.size) (c) :
    (contextOf T.mask).must.has c = T.must (B.column c) := by
  simp only [context, Bits.has_minus, Bits.has_union, Unions.has_of _ among]; rfl

theorem most_context {T : Topology} (among : T.Among B.rows.size) :
    (contextOf T.mask).most = weigh B.scales.weights fun c => T.must (B.column c) := by
  simp only [← must_context (costs := costs) among]
  simp only [context, Scales.weighSet_eq]

theorem trySplit_fork {l r : Topology} (right : Right B costs)
    (among : (fork l r).Among B.rows.size)
    (next : (fork l r).mask = costs.size) (best) :
    (contextOf (fork l r).mask).trySplit l.mask r.mask best ≤ B.cost (fork l r) := by
  obtain ⟨hl, hr, apart⟩ := among_fork.1 among
  have l_lt : l.mask < costs.size := next ▸ mask_lt fun t a b => apart t b a
  have r_lt : r.mask < costs.size := by rw [← next, mask, Nat.or_comm]; exact mask_lt apart
  have saved : (contextOf (fork l r).mask).saved l.mask r.mask = B.shared l r := by
    rw [Context.saved, Scales.weighWords_eq, Block.shared]
    congr 1; funext c
    have a := must_context (costs := costs) among c
    have b := Unions.has_of (B.row · |>.must) hl c; have d := Unions.has_of (B.row · |>.must) hr c
    simp only [Nat.testBit_and, Nat.testBit_or]
    refine (congr (congrArg and (congr (congrArg and a) b)) d).trans ?_
    show (_ && l.any (B.column c).has && r.any (B.column c).has) = _
    fork_cases l r (B.column c)
  have most : B.shared l r ≤ (contextOf (fork l r).mask).most := by
    rw [most_context among]; exact weigh_mono fun c => by fork_cases l r (B.column c)
  have a := right l hl; have b := right r hr; have := B.cost_fork l r
  rw [← Array.getElem_eq_getD (h := l_lt)] at a; rw [← Array.getElem_eq_getD (h := r_lt)] at b
  rw [Context.trySplit, dif_pos ⟨l_lt, r_lt⟩, saved]
  show (if _ ≤ costs[l.mask] + costs[r.mask] then _
    else min _ (costs[l.mask] + costs[r.mask] - _)) ≤ _
  split <;> omega

theorem least_le {T : Topology} (right : Right B costs) (among : T.Among B.rows.size)
    (next : T.mask = costs.size) :
    (contextOf T.mask).least T.mask (members B.rows.size T.mask) ≤ B.cost T := by
  have perm : (members B.rows.size T.mask).Perm T.leaves :=
    (List.perm_ext_iff_of_nodup
      (((List.reverse_perm _).nodup_iff.2 List.nodup_range).filter _) among.1).2 fun t => by
        simpa [testBit_mask] using among.2 t
  match members B.rows.size T.mask, perm with
  | [], _ => exact Nat.zero_le _
  | [_], _ => rw [Context.least, most_context among]; exact total_mono fun _ => must_le_gains ..
  | first :: second :: rest, perm =>
    have split_at : ∀ l r, (fork l r).Among B.rows.size → (fork l r).mask = costs.size →
        (first :: second :: rest).Perm (l.leaves ++ r.leaves) → first ∈ l.leaves →
        (contextOf costs.size).least costs.size (first :: second :: rest) ≤ B.cost (fork l r) := by
      intro l r among next perm here
      have apart := (among_fork.1 among).2.2
      refine Context.deal_finds _ (next ▸ trySplit_fork right among next) (· ∈ l.leaves) _ _ _ _
        (fun i => ?_) (fun i => ?_) <;> have := perm.mem_iff (a := i) <;> have := apart i <;>
        simp only [testBit_mask, Nat.testBit_two_pow, Nat.zero_testBit] <;> grind
    cases T with
    | leaf t => simpa using perm.length_eq
    | fork l r =>
      rw [next]
      rcases List.mem_append.1 (perm.mem_iff.1 List.mem_cons_self) with here | here
      · exact split_at l r among next perm here
      obtain ⟨hl, hr, apart⟩ := among_fork.1 among
      rw [show B.cost (fork l r) = B.cost (fork r l) by
        simp only [Block.cost, gains, Nat.add_comm, Bool.and_comm]]
      exact split_at r l (among_fork.2 ⟨hr, hl, fun t a b => apart t b a⟩)
        (by rw [← next, mask, mask, Nat.or_comm]) (perm.trans List.perm_append_comm) here

theorem fill_right (count) (right : Right B costs) :
    Right B (fill B (.of (B.row · |>.must) B.rows.size) (.of (B.row · |>.forbids) B.rows.size)
      count costs) := by
  induction count generalizing costs with
  | zero => exact right
  | succ count ih =>
    refine ih fun T among => ?_
    rw [Array.getD_eq_getD_getElem?, Array.getElem?_push]
    split
    next next => exact next ▸ least_le right among next
    next => simpa using right T among

end

theorem optimum_sound (B : Block) : B.AtLeast (optimum B) := fun T all =>
  Int.ofNat_le.2 <| by
    rw [optimum, ← mask_of_perm all]
    exact fill_right _ (fun _ _ => by simp) T (among_of_perm all)

end Recurrence
