import Checker.Graph.Tokens

/-!
The partner search, which must lose no pair. An index has, for each character, one bit for each
state that forbids it. A state sieves a word of the index at a time: each of its characters parts
the word's states into those that it costs nothing, and those that leave less of the radius.
-/

/-- The bits of `alive`, in word `i`, for which the characters cost less than `left`. -/
def sieve (i : Nat) : @& List (Bits × Nat) → (left alive : Nat) → Nat
  | [], _, alive => alive
  | (forbids, weight) :: rest, left, alive =>
    let paying := alive &&& forbids.word i
    let free := if paying = alive then 0 else sieve i rest left (alive ^^^ paying)
    if paying = 0 ∨ left ≤ weight then free else free ||| sieve i rest (left - weight) paying

theorem sieve_keeps {place : Nat} {columns : List (Bits × Nat)} {left alive}
    (cheap : (sum columns fun x => x.2 * (x.1.has place).toNat) < left)
    (here : alive.testBit (place % 56)) :
    (sieve (place / 56) columns left alive).testBit (place % 56) := by
  induction columns generalizing left alive with
  | nil => exact here
  | cons x rest ih =>
    rw [sum_cons] at cheap
    have pays : (alive &&& x.1.word (place / 56)).testBit (place % 56) = x.1.has place := by
      simp [here, Bits.has]
    rw [sieve]
    generalize alive &&& x.1.word (place / 56) = paying at pays
    cases has : x.1.has place <;> simp only [has, Bool.toNat_false, Bool.toNat_true] at cheap pays
    · have := ih (left := left) (alive := alive ^^^ paying) (by omega) (by simp [here, pays])
      simp only [if_neg (show paying ≠ alive by rintro rfl; simp [here] at pays)]
      split <;> simp [this]
    · have := ih (left := left - x.2) (by omega) pays
      simp only [if_neg (not_or.2 ⟨show paying ≠ 0 by rintro rfl; simp at pays,
        show ¬left ≤ x.2 by omega⟩)]
      simp [this]

structure PartnerIndex where
  /-- The state at each place. Each looks only at the places up to its own. -/
  order : Array Nat
  /-- Every character, with the places that forbid it. -/
  columns : List (Nat × Bits)

namespace States

variable (S : States)

/-- States with the most to lose come last, and within a band, alike states share words. -/
def proposeOrder : Array Nat :=
  let live := ((Array.range S.size).filter (0 < S.radius ·)).map fun i =>
    (S.scales.weighSet (S.row i).must - S.radius i, i)
  let banded := (live.mergeSort (·.1 ≤ ·.1)).mapIdx fun place x =>
    (8 * place / live.size :: ((S.row x.2).forbids.union (S.row x.2).must).toList, x.2)
  (banded.mergeSort (·.1 ≤ ·.1)).map (·.2)

def index (order : Array Nat) : PartnerIndex :=
  let width := S.scales.weights.size
  let rows := order.map fun i => (S.row i).forbids
  -- The heaviest characters, and then the most often forbidden, rule out the most.
  let use := Array.ofFn (n := width) fun c => [S.scales.weights[c], rows.countP (·.has c)]
  let characters := (List.range width).mergeSort fun c d => use.getD d [] ≤ use.getD c []
  ⟨order, characters.map fun c => (c, .ofFn order.size fun place => (rows.getD place #[]).has c)⟩

/-- The partners of the state at `place`, among those up to it. -/
def partnersAt (x : PartnerIndex) (place : Nat) : List Nat :=
  let i := x.order.getD place 0
  let must := (S.row i).must
  let columns := (x.columns.filter (must.has ·.1)).map fun c => (c.2, S.scales.weights.getD c.1 0)
  (List.range (place / 56 + 1)).flatMap fun word =>
    let near := sieve word columns (S.radius i) (2 ^ 56 - 1)
    if near = 0 then [] else (List.range 56).filterMap fun bit =>
      if near.testBit bit ∧ 56 * word + bit < place then
        let j := x.order.getD (56 * word + bit) 0
        if S.pays j i < S.radius j ∧ must.meets (S.row j).must then some j else none
      else none

theorem partnersAt_complete {order : Array Nat} {p q} (hq : q < p) (hp : p < order.size)
    (partners : S.Partners (order.getD p 0) (order.getD q 0)) :
    order.getD q 0 ∈ S.partnersAt (S.index order) p := by
  obtain ⟨-, -, -, ⟨c, hi, hj⟩, near, back⟩ := partners
  simp only [partnersAt, List.mem_flatMap, List.mem_range]
  refine ⟨q / 56, by omega, ?_⟩
  generalize sieved : sieve _ _ _ _ = word
  have kept : word.testBit (q % 56) := by
    refine sieved ▸ sieve_keeps (Nat.lt_of_le_of_lt (Nat.le_of_eq ?_) near)
      (by rw [Nat.testBit_two_pow_sub_one]; exact decide_eq_true (by omega))
    simp only [index, sum_map, sum_filter, sum_perm (List.mergeSort_perm ..), pays,
      Scales.weighInter_eq, weigh, total, Bits.has_ofFn _ (Nat.lt_trans hq hp)]
    refine sum_congr fun c _ => ?_
    generalize (S.row (order.getD p 0)).must.has c = has
    cases has <;> simp [Nat.lt_trans hq hp]
  rw [if_neg (by rintro rfl; simp at kept), List.mem_filterMap]
  refine ⟨q % 56, List.mem_range.2 (by omega), ?_⟩
  rw [Nat.div_add_mod, if_pos ⟨kept, hq⟩]
  exact if_pos ⟨back, Bits.meets_of_has hi hj⟩

end States
