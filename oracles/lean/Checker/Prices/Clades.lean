import Checker.Prices.Rivals

/-!
The sets of taxa that the search builds. Each carries a proof that some tree on it has just its
surplus, so any of them may serve as a rival.
-/

open Std Topology

/-- A set of taxa as a key. Lean's own hash of a number looks only at its lowest 64 bits. -/
structure TaxonSet where
  mask : Nat
deriving DecidableEq

instance : Hashable TaxonSet := ⟨fun s => mixHash 0 (s.mask % 4179340454199820289).toUInt64⟩

@[inline] def isSubset (a b : Nat) : Bool := a &&& b == a

theorem isSubset_iff {a b} : isSubset a b ↔ ∀ t, a.testBit t → b.testBit t := by
  simp [isSubset, Nat.eq_iff_testBit_eq]

namespace Priced

variable (P : Priced)

def Describes (row : Row) (T : Topology) : Prop :=
  ∀ c, row.must.has c = T.must (P.column c) ∧ row.forbids.has c = T.any (P.column c).forbids

structure Clade where
  mask : Nat
  row : Row
  surplus : Nat
  real : ∃ T, T.Among P.size ∧ T.mask = mask ∧ P.surplus T = surplus ∧ P.Describes row T

abbrev Clades := HashMap TaxonSet P.Clade

variable {P}

/-- The clade has the tree's taxa, and no more than its surplus. -/
def Clade.Covers (x : P.Clade) (T : Topology) : Prop := x.mask = T.mask ∧ x.surplus ≤ P.surplus T

theorem Clade.Covers.describes {x : P.Clade} {T} (h : x.Covers T) : P.Describes x.row T := by
  obtain ⟨S, -, mask, -, row⟩ := x.real
  have same (t) : t ∈ S.leaves ↔ t ∈ T.leaves := by
    simpa [testBit_mask] using congrArg (·.testBit t) (mask.trans h.1)
  have (p : Nat → Bool) : S.any p = T.any p := Bool.eq_iff_iff.2 (by simp only [any_iff, same])
  simpa only [Describes, must, this] using row

theorem Describes.shared {a b l r} (hl : P.Describes a l) (hr : P.Describes b r) :
    P.scales.weighInter a.must b.must = P.shared l r := by
  simp only [Scales.weighInter_eq, Block.shared, (hl _).1, (hr _).1]

def Clade.single (t : Nat) (listed : t < P.size) (surplus : Nat)
    (eq : surplus + P.prices.getD t 0 = P.scales.weighMinus (P.row t).must (P.row t).forbids) :
    P.Clade :=
  ⟨2 ^ t, (P.row t).merge (P.row t), surplus, leaf t, by simpa [Among], rfl,
    by simp only [Priced.surplus, Block.cost_leaf, leaves, sum_cons, sum_nil]; omega,
    fun c => by simp [Row.merge, must, Block.column]⟩

def Clade.join (x y : P.Clade) (apart : x.mask &&& y.mask = 0) (surplus : Nat)
    (eq : surplus + P.scales.weighInter x.row.must y.row.must = x.surplus + y.surplus) : P.Clade :=
  ⟨x.mask ||| y.mask, x.row.merge y.row, surplus, by
    obtain ⟨l, hl, ml, sl, dl⟩ := x.real
    obtain ⟨r, hr, mr, sr, dr⟩ := y.real
    refine ⟨fork l r, among_fork.2 ⟨hl, hr, fun t => ?_⟩,
      by rw [Topology.mask, ml, mr], ?_, fun c => ?_⟩
    · simpa [← ml, ← mr, testBit_mask] using congrArg (·.testBit t) apart
    · rw [dl.shared dr] at eq; rw [surplus_fork]; omega
    · simp only [Row.merge, Bits.has_minus, Bits.has_union, dl c, dr c]
      fork_cases l r (P.column c)⟩

def Holds (clades : P.Clades) (T : Topology) : Prop :=
  ∃ x, clades[TaxonSet.mk T.mask]? = some x ∧ x.Covers T

/-- Adds a clade, which is made only if no cheaper one has its taxa. -/
@[inline] def offer (clades : P.Clades) (mask surplus : Nat) (make : Unit → P.Clade) : P.Clades :=
  if clades[TaxonSet.mk mask]?.any fun x => x.mask == mask && x.surplus ≤ surplus then clades
  else clades.insert ⟨mask⟩ (make ())

theorem holds_offer {clades : P.Clades} {T} (x : P.Clade) (h : Holds clades T ∨ x.Covers T) :
    Holds (offer clades x.mask x.surplus fun _ => x) T := by
  simp only [Holds, Clade.Covers, offer, Option.any_eq_true] at h ⊢
  split <;> grind

/-- The guests beside each of which a set that is `behind` its rival can still outdo it. -/
def narrow (P : Priced) (ahead : Bits) (behind : Nat) (guests : List Nat) : List Nat :=
  if behind < P.scales.weighSet ahead then
    guests.filter fun t => behind < P.scales.weighMinus ahead (P.row t).forbids
  else []

theorem mem_narrow {ahead : Bits} {behind guests t} {R : Topology} (mem : t ∈ guests)
    (ht : t ∈ R.leaves)
    (h : behind < weigh P.scales.weights fun c => ahead.has c && !R.any (P.column c).forbids) :
    t ∈ P.narrow ahead behind guests := by
  rw [narrow, Scales.weighSet_eq, if_pos (Nat.lt_of_lt_of_le h (weigh_mono (by simp +contextual))),
    List.mem_filter, Scales.weighMinus_eq]
  refine ⟨mem, decide_eq_true (Nat.lt_of_lt_of_le h (weigh_mono fun c => ?_))⟩
  have := any_mono (S := leaf t) (T := R) (by simpa) (P.column c).forbids
  rw [any_leaf] at this
  revert this; show ((P.row t).forbids.has c → _) → _; grind

def Clade.againstRival (x : P.Clade) (smaller : P.Clades) (guests : List Nat) (t : Nat) :
    List Nat :=
  if guests.isEmpty then [] else
  match smaller[TaxonSet.mk (x.mask ^^^ 2 ^ t)]? with
  | some q =>
    if isSubset q.mask x.mask ∧ !q.mask.testBit t ∧ q.surplus + P.margin ≤ x.surplus then
      P.narrow (x.row.must.minus q.row.must) (x.surplus - q.surplus - P.margin) guests
    else guests
  | none => guests

/-- The taxa that the clade's sister may have. -/
def Clade.welcome (x : P.Clade) (smaller : P.Clades) : Nat :=
  let members := (List.range P.size).filter x.mask.testBit
  let others := (List.range P.size).filter (!x.mask.testBit ·)
  let guests :=
    if P.margin ≤ x.surplus then P.narrow x.row.must (x.surplus - P.margin) others else others
  (members.foldl (x.againstRival smaller) guests).foldr (2 ^ · ||| ·) 0

theorem Clade.Covers.welcomes {x : P.Clade} {S R} (covers : x.Covers S) (outdoes : P.Outdoes S R)
    (among : (fork S R).Among P.size) (smaller) : isSubset R.mask (x.welcome smaller) := by
  refine isSubset_iff.2 fun t ht => ?_
  rw [testBit_mask, decide_eq_true_eq] at ht
  have bits (l : List Nat) : t ∈ l → (l.foldr (2 ^ · ||| ·) 0).testBit t := by
    induction l <;> simp only [List.foldr, Nat.testBit_or, Nat.testBit_two_pow] <;> grind
  obtain ⟨-, hR, apart⟩ := among_fork.1 among
  have cheap := covers.2
  have row := covers.describes
  refine bits _ (List.foldlRecOn (motive := (t ∈ ·)) _ _ ?_ fun guests mem u hu => ?_)
  · have : t ∈ (List.range P.size).filter (!x.mask.testBit ·) := by
      simpa [covers.1, testBit_mask, hR.2 t ht] using fun h => apart t h ht
    split
    · exact mem_narrow this ht (by have := outdoes.empty; simp only [(row _).1]; omega)
    · exact this
  rw [againstRival, if_neg (by rintro h; simp_all)]
  split
  next q _ =>
    split
    next h =>
      obtain ⟨Q, hQ, mask, surplus, rival⟩ := q.real
      simp only [isSubset_iff, ← mask, covers.1, testBit_mask, List.mem_filter, decide_eq_true_eq,
        Bool.not_eq_true', decide_eq_false_iff_not] at h hu
      have := outdoes.rivals Q ⟨hQ, h.1, u, hu.2, h.2.1⟩
      exact mem_narrow mem ht (by simp only [Bits.has_minus, (row _).1, (rival _).1]; omega)
    next => exact mem
  next => exact mem

end Priced
