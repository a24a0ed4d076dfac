import Checker.Tools

/-!
Sets of characters in words of 56 bits, which Lean's naturals hold without allocating, and a table
that weighs them a byte at a time.
-/

abbrev Bits := Array Nat

namespace Bits

@[inline] def word (x : Bits) (i : Nat) : Nat := x.getD i 0

@[inline] def has (x : Bits) (c : Nat) : Bool := (x.word (c / 56)).testBit (c % 56)

@[inline] def without (a b : Nat) : Nat := a ^^^ (a &&& b)

@[simp] theorem testBit_without (a b i) :
    (without a b).testBit i = (a.testBit i && !b.testBit i) := by
  simp only [without, Nat.testBit_xor, Nat.testBit_and]; cases a.testBit i <;> simp

@[inline] def zip (f : Nat → Nat → Nat) (x y : Bits) : Bits :=
  Array.ofFn (n := max x.size y.size) fun i => f (x.word i) (y.word i)

theorem word_zip {f} (zero : f 0 0 = 0) (x y : Bits) (i) :
    (zip f x y).word i = f (x.word i) (y.word i) := by
  rw [word, zip, getD_ofFn fun i => f (x.word i) (y.word i)]
  split
  · rfl
  · simp [word, show ¬i < x.size by omega, show ¬i < y.size by omega, zero]

def union (x y : Bits) : Bits := zip (· ||| ·) x y
def inter (x y : Bits) : Bits := zip (· &&& ·) x y
def minus (x y : Bits) : Bits := zip without x y

@[simp] theorem has_empty (c) : has #[] c = false := by simp [has, word]

@[simp] theorem has_union (x y : Bits) (c) : (x.union y).has c = (x.has c || y.has c) := by
  simp [has, union, word_zip]

@[simp] theorem has_inter (x y : Bits) (c) : (x.inter y).has c = (x.has c && y.has c) := by
  simp [has, inter, word_zip]

@[simp] theorem has_minus (x y : Bits) (c) : (x.minus y).has c = (x.has c && !y.has c) := by
  simp [has, minus, word_zip (f := without) rfl]

def meets (x y : Bits) : Bool := x.size.any fun i _ => x.word i &&& y.word i != 0

theorem meets_of_has {x y : Bits} {c} (hx : x.has c) (hy : y.has c) : x.meets y := by
  have inside : c / 56 < x.size := Decidable.by_contra fun h => by simp [has, word, h] at hx
  have both : (x.word (c / 56) &&& y.word (c / 56)).testBit (c % 56) := by simp_all [has]
  rw [meets, Nat.any_eq_finRange_any, List.any_eq_true]
  exact ⟨⟨_, inside⟩, List.mem_finRange _, bne_iff_ne.2 fun h => by simp [h] at both⟩

@[specialize] def pack (p : Nat → Bool) (first : Nat) : Nat → Nat
  | 0 => 0
  | count + 1 => 2 * pack p (first + 1) count + (p first).toNat

theorem testBit_pack (p) {count first i} (h : i < count) :
    (pack p first count).testBit i = p (first + i) := by
  induction count generalizing first i with
  | zero => omega
  | succ count ih =>
    cases i with
    | zero => cases h : p first <;> simp [pack, h]
    | succ i =>
      have : (p first).toNat ≤ 1 := Bool.toNat_le _
      rw [pack, Nat.testBit_succ, show ∀ x, (2 * x + (p first).toNat) / 2 = x by omega,
        ih (by omega)]
      congr 1; omega

@[inline] def ofFn (width : Nat) (p : Nat → Bool) : Bits :=
  Array.ofFn (n := width / 56 + 1) fun i => pack p (56 * i) (min 56 (width - 56 * i))

theorem has_ofFn {width c} (p) (h : c < width) : (ofFn width p).has c = p c := by
  rw [has, word, ofFn, getD_ofFn fun i => pack p (56 * i) (min 56 (width - 56 * i)),
    if_pos (by omega), testBit_pack p (by omega), Nat.div_add_mod]

def ofNat (n : Nat) : Bits := Array.ofFn (n := n.log2 / 56 + 1) fun i => (n >>> (56 * i.1)) % 2 ^ 56

@[simp] theorem has_ofNat (n c) : (ofNat n).has c = n.testBit c := by
  rw [has, word, ofNat, getD_ofFn fun i => (n >>> (56 * i)) % 2 ^ 56]
  split
  · rw [Nat.testBit_mod_two_pow, Nat.testBit_shiftRight, Nat.div_add_mod]; simp [Nat.mod_lt]
  · rw [Nat.zero_testBit, Nat.testBit_lt_two_pow]
    exact Nat.lt_of_lt_of_le Nat.lt_log2_self (Nat.pow_le_pow_right (by omega) (by omega))

end Bits

/-- The weight of the lowest `count` bits of a word, whose bit 0 is the character `first`. -/
def weighBits (weights : Array Nat) (first count word : Nat) : Nat :=
  sum (List.range count) fun j => weights.getD (first + j) 0 * (word.testBit j).toNat

structure Scales where
  weights : Array Nat
  table : Array Nat
  table_eq : ∀ i, table.getD i 0 = weighBits weights (8 * (i / 256)) 8 (i % 256)

namespace Scales

def of (weights : Array Nat) : Scales where
  weights
  table := Array.ofFn (n := 32 * weights.size + 256) fun i =>
    weighBits weights (8 * (i / 256)) 8 (i % 256)
  table_eq i := by
    rw [getD_ofFn fun i => weighBits weights (8 * (i / 256)) 8 (i % 256)]
    split
    · rfl
    · rw [weighBits, sum_congr (g := fun _ => 0), sum_zero]
      intro j _
      simp [show ¬8 * (i / 256) + j < weights.size by omega]

def addBytes (table : @& Array Nat) : (count byte word acc : Nat) → Nat
  | 0, _, _, acc => acc
  | count + 1, byte, word, acc =>
    if word = 0 then acc
    else addBytes table count (byte + 1) (word / 256) (acc + table.getD (256 * byte + word % 256) 0)

theorem addBytes_eq (s : Scales) (count byte word acc) :
    addBytes s.table count byte word acc =
      acc + weighBits s.weights (8 * byte) (8 * count) word := by
  induction count generalizing byte word acc with
  | zero => simp [addBytes, weighBits]
  | succ count ih =>
    rw [addBytes]
    split
    · simp [weighBits, *]
    rw [ih, s.table_eq, show (256 * byte + word % 256) / 256 = byte by omega,
      show (256 * byte + word % 256) % 256 = word % 2 ^ 8 by omega, Nat.add_assoc,
      show 8 * (count + 1) = 8 + 8 * count by omega]
    simp only [weighBits, List.range_add, sum_append, sum_map]
    congr 2 <;> refine sum_congr fun j hj => ?_
    · rw [Nat.testBit_mod_two_pow]; simp [List.mem_range.1 hj]
    · rw [show 256 = 2 ^ 8 from rfl, Nat.testBit_div_two_pow, Nat.add_comm j]; congr 2; omega

@[specialize] def addWords (table : @& Array Nat) (words : Nat → Nat) : (count acc : Nat) → Nat
  | 0, acc => acc
  | i + 1, acc => addWords table words i (addBytes table 7 (7 * i) (words i) acc)

/-- The weight of the set that has these words. -/
@[inline] def weighWords (s : Scales) (words : Nat → Nat) : Nat :=
  addWords s.table words (s.weights.size / 56 + 1) 0

theorem weighWords_eq (s : Scales) (words : Nat → Nat) :
    s.weighWords words = weigh s.weights fun c => (words (c / 56)).testBit (c % 56) := by
  have loop : ∀ n acc, addWords s.table words n acc = acc + sum (List.range (56 * n)) fun c =>
      s.weights.getD c 0 * ((words (c / 56)).testBit (c % 56)).toNat := by
    intro n
    induction n with
    | zero => simp [addWords]
    | succ n ih =>
      intro acc
      rw [addWords, ih, addBytes_eq, Nat.mul_succ 56, List.range_add, sum_append, sum_map,
        Nat.add_right_comm, Nat.add_assoc]
      congr 2
      refine sum_congr fun j hj => ?_
      have := List.mem_range.1 hj
      rw [show (56 * n + j) / 56 = n by omega, show (56 * n + j) % 56 = j by omega, ← Nat.mul_assoc]
  obtain ⟨rest, h⟩ : ∃ rest, 56 * (s.weights.size / 56 + 1) = s.weights.size + rest :=
    Nat.exists_eq_add_of_le (by omega)
  rw [weighWords, loop, h, List.range_add, sum_append, sum_map]
  simp [weigh, total]

def weighSet (s : @& Scales) (x : @& Bits) : Nat := s.weighWords x.word

def weighInter (s : @& Scales) (x y : @& Bits) : Nat := s.weighWords fun i => x.word i &&& y.word i

def weighMinus (s : @& Scales) (x y : @& Bits) : Nat :=
  s.weighWords fun i => Bits.without (x.word i) (y.word i)

theorem weighSet_eq (s : Scales) (x : Bits) : s.weighSet x = weigh s.weights x.has :=
  weighWords_eq ..

theorem weighInter_eq (s : Scales) (x y : Bits) :
    s.weighInter x y = weigh s.weights fun c => x.has c && y.has c := by
  simp [weighInter, weighWords_eq, Bits.has]

theorem weighMinus_eq (s : Scales) (x y : Bits) :
    s.weighMinus x y = weigh s.weights fun c => x.has c && !y.has c := by
  simp [weighMinus, weighWords_eq, Bits.has]

end Scales
