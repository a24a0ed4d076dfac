import Checker.Bits
import Checker.Bridge

/-!
A block: the matrix cut down to some taxa and characters, with alike characters taken as one. A
bound on its binary trees is a bound on what any solution pays for those characters.
-/

open Topology

/-- A taxon or a state: what it must have, and what it does not allow. -/
structure Row where
  must : Bits
  forbids : Bits
deriving DecidableEq, Hashable

instance : Inhabited Row := ⟨#[], #[]⟩

def Row.merge (x y : Row) : Row :=
  let forbids := x.forbids.union y.forbids
  ⟨(x.must.union y.must).minus forbids, forbids⟩

structure Block where
  scales : Scales
  rows : Array Row

namespace Block

variable (B : Block)

@[inline] def row (t : Nat) : Row := B.rows.getD t default

def column (c : Nat) : Column := ⟨fun t => (B.row t).must.has c, fun t => (B.row t).forbids.has c⟩

def cost (T : Topology) : Nat := total B.scales.weights fun c => T.gains (B.column c)

/-- What a fork saves. -/
def shared (l r : Topology) : Nat :=
  weigh B.scales.weights fun c => l.must (B.column c) && r.must (B.column c)

theorem cost_fork (l r) : B.cost (fork l r) + B.shared l r = B.cost l + B.cost r := by
  simp only [cost, shared, weigh, total_add, gains_fork]

theorem cost_leaf (t) : B.cost (leaf t) = B.scales.weighMinus (B.row t).must (B.row t).forbids := by
  simp [cost, Scales.weighMinus_eq, weigh, gains, must, column]

/-- No binary tree on all the block's taxa costs less. -/
def AtLeast (bound : Int) : Prop :=
  ∀ T : Topology, T.leaves.Perm (List.range B.rows.size) → bound ≤ B.cost T

end Block

/-- The matrix in arrays, in which a bit is quick to read. -/
structure Table where
  weights : Array Nat
  must : Array Bits
  allowed : Array Bits

def Matrix.table (M : Matrix) : Table where
  weights := M.weights.toArray
  must := (M.taxa.map (Bits.ofNat ·.must)).toArray
  allowed := (M.taxa.map (Bits.ofNat ·.allowed)).toArray

namespace Table

variable (X : Table)

@[inline] def has (t c : Nat) : Bool := (X.must.getD t #[]).has c

@[inline] def forbids (t c : Nat) : Bool := !(X.allowed.getD t #[]).has c

@[inline] def weight (c : Nat) : Nat := X.weights.getD c 0

/-- What the arcs pay for these characters. -/
def paid (arcs : List Arc) (characters : List Nat) : Nat :=
  sum characters fun c => X.weight c * uses arcs c

/-- In these taxa, each character of the group is the same as its first. -/
def alike (taxa : Array Nat) (group : List Nat) : Bool :=
  let first := group.headD 0
  group.all fun c => c == first ||
    taxa.all fun t => X.has t c == X.has t first && X.forbids t c == X.forbids t first

/-- One character for each group, which weighs as much as all of it, in units. -/
def cutDown (groups : List (List Nat)) (taxa : Array Nat) (unit : Nat) : Block :=
  let firsts := (groups.map (·.headD 0)).toArray
  { scales := .of (groups.map (sum · X.weight / unit)).toArray
    rows := taxa.map fun t =>
      ⟨.ofFn firsts.size fun k => X.has t (firsts.getD k 0),
       .ofFn firsts.size fun k => X.forbids t (firsts.getD k 0)⟩ }

theorem sum_range_getD {α} (l : List α) (other : α) (f : α → Nat) :
    sum l f = sum (List.range l.length) fun i => f (l.getD i other) := by
  rw [← sum_map (h := fun i => l.getD i other)]
  congr 1
  exact List.ext_getElem (by simp) (by simp +contextual)

end Table

theorem Matrix.cutDown_sound {M : Matrix} {groups taxa unit bound arcs}
    (some : 0 < taxa.size) (exist : ∀ t ∈ taxa, t < M.taxa.length)
    (alike : ∀ g ∈ groups, M.table.alike taxa g)
    (proved : (M.table.cutDown groups taxa unit).AtLeast bound) (solves : M.Solution arcs) :
    unit * bound ≤ M.table.paid arcs (groups.flatMap id) := by
  let column (c) : Column :=
    ⟨fun i => M.table.has (taxa.getD i 0) c, fun i => M.table.forbids (taxa.getD i 0) c⟩
  obtain ⟨T, leaves, cheap⟩ := exists_topology column (arcs := arcs) (taxa := List.range taxa.size)
    (by rw [Ne, List.range_eq_nil]; omega) fun i hi => by
      have hi := List.mem_range.1 hi
      have ht := exist _ (Array.getElem_mem hi)
      obtain ⟨v, reached, above, below⟩ := solves.spans _ (List.getElem_mem ht)
      exact ⟨v, reached, fun c => by
        simpa [column, Table.has, Table.forbids, Matrix.table, hi, ht] using ⟨above c, below c⟩⟩
  have low := proved T (by simpa [Table.cutDown] using leaves)
  suffices unit * (M.table.cutDown groups taxa unit).cost T ≤
      M.table.paid arcs (groups.flatMap id) by
    have := Int.mul_le_mul_of_nonneg_left low (Int.natCast_nonneg unit)
    omega
  rw [Table.paid, sum_flatMap, Table.sum_range_getD groups [], Block.cost, total, mul_sum,
    show (M.table.cutDown groups taxa unit).scales.weights =
      (groups.map (sum · M.table.weight / unit)).toArray from rfl,
      List.size_toArray, List.length_map]
  refine sum_le_sum fun k hk => ?_
  have hk := List.mem_range.1 hk
  rw [← Nat.mul_assoc]
  refine Nat.le_trans (Nat.mul_le_mul_right (m := sum groups[k] M.table.weight) _ ?_) ?_
  · simp [hk, Nat.mul_div_le]
  rw [sum_mul, show groups.getD k [] = groups[k] by simp [hk]]
  refine sum_le_sum fun c hc => Nat.mul_le_mul_left _ (Nat.le_trans (Nat.le_of_eq ?_) (cheap c))
  refine (gains_congr fun i hi => ?_).1
  have hi := List.mem_range.1 (leaves.mem_iff.1 hi)
  have same := List.all_eq_true.1 (alike _ (List.getElem_mem hk)) c hc
  simp only [Bool.or_eq_true, beq_iff_eq, Array.all_eq_true, Bool.and_eq_true] at same
  rcases same with same | same
  · simp [Block.column, Block.row, Table.cutDown, column, hi, hk, Bits.has_ofFn, same]
  · simp [Block.column, Block.row, Table.cutDown, column, hi, hk, Bits.has_ofFn, same i hi]
