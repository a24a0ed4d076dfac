import Checker.Graph.Steps
import Checker.Prices.Search
import Checker.Recurrence
import Checker.Tree

/-!
The checker, and its soundness. Read `Statement` first. `Tree` proves the upper bound. `Bridge` and
`Block` reduce the lower bound to binary trees, which `Recurrence`, `Graph/` and `Prices/` bound.

A function whose name starts with `propose` has no theorem: what it gives is tested, or is sound
whatever it is.
-/

open Std

inductive Method
  | recurrence
  | graph (proof : GraphProof)
  | prices (unit : Nat) (proof : PriceProof)

structure BlockProof where
  /-- The block's characters. Those of one group are alike in all its taxa. -/
  groups : List (List Nat)
  taxa : Array Nat
  method : Method

structure Certificate where
  tree : Tree
  cost : Int
  blocks : List BlockProof
  lower : Int

/-- Puts alike characters together, and drops the taxa that a recurrence does not need. One that
does not exist stays, to be refused. -/
def proposeSmaller (X : Table) (block : BlockProof) : BlockProof := Id.run do
  let taxa := block.taxa
  let mut groups : Array (List Nat) := #[]
  let mut numbers : HashMap Row Nat := ∅
  for c in block.groups.flatten do
    let column : Row :=
      ⟨.ofFn taxa.size fun i => X.has taxa[i]! c, .ofFn taxa.size fun i => X.forbids taxa[i]! c⟩
    if let some number := numbers[column]? then
      groups := groups.modify number (c :: ·)
    else
      numbers := numbers.insert column groups.size
      groups := groups.push [c]
  let block := { block with groups := groups.toList }
  let .recurrence := block.method | return block
  let rows := (X.cutDown block.groups taxa 1).rows
  let needed := (Array.range taxa.size).filter fun i =>
    rows.idxOf rows[i]! == i && rows[i]!.must.any (· != 0) || X.must.size ≤ taxa[i]!
  return { block with taxa := needed.map (taxa[·]!) }

def Method.unit : Method → Nat
  | .prices unit _ => unit
  | _ => 1

def Method.bound (B : Block) : Method → Checked Int
  | .recurrence => pure (Recurrence.optimum B)
  | .graph proof => graphBound B proof
  | .prices _ proof => pricesBound B proof

theorem Method.bound_sound {B value} {method : Method} (h : method.bound B = .ok value) :
    B.AtLeast value :=
  match method with
  | .recurrence => pure_ok.1 h ▸ Recurrence.optimum_sound B
  | .graph _ => graphBound_sound h
  | .prices .. => pricesBound_sound h

def blockBound (X : Table) (block : BlockProof) : Checked Int := do
  let unit := block.method.unit
  require (block.taxa.all (· < X.must.size)) "no such taxon"
  require (block.groups.all (X.alike block.taxa)) "characters that count as one are not alike"
  require (block.taxa.isEmpty || block.groups.all (sum · X.weight % unit == 0))
    "the unit does not divide a weight"
  let value ← block.method.bound (X.cutDown block.groups block.taxa unit)
  pure (if block.taxa.size = 0 then min value 0 else unit * value)

theorem blockBound_sound {M : Matrix} {block value arcs} (h : blockBound M.table block = .ok value)
    (solves : M.Solution arcs) : value ≤ M.table.paid arcs (block.groups.flatMap id) := by
  unfold_do blockBound at h
  obtain ⟨-, exist, -, alike, -, -, value, proved, rfl⟩ := h
  split
  · omega
  exact M.cutDown_sound (by omega)
    (fun t ht => by simpa [Matrix.table] using Array.all_eq_true'.1 exist t ht)
    (List.all_eq_true.1 alike) (Method.bound_sound proved) solves

/-- The characters that some taxon has and no block covers. -/
def uncovered (M : Matrix) (covered : List Nat) : List Nat :=
  let present := Bits.ofNat (M.taxa.foldr (·.must ||| ·) 0)
  let covered := HashSet.ofList covered
  (List.range M.weights.length).filter fun c => present.has c && !covered.contains c

theorem uncovered_paid {M : Matrix} {arcs} (covered) (solves : M.Solution arcs) :
    sum (uncovered M covered) M.table.weight ≤ M.table.paid arcs (uncovered M covered) := by
  refine sum_le_sum fun c hc => Nat.le_mul_of_pos_right _ ?_
  have present : (M.taxa.foldr (Taxon.must · ||| ·) 0).testBit c =
      M.taxa.any (·.must.testBit c) := by
    induction M.taxa <;> simp [*]
  simp only [uncovered, List.mem_filter, Bits.has_ofNat, present, Bool.and_eq_true,
    List.any_eq_true] at hc
  obtain ⟨t, mem, has⟩ := hc.2.1
  obtain ⟨v, reached, above, -⟩ := solves.spans t mem
  exact reached.uses_pos (above c has)

theorem paid_le_cost (M : Matrix) (arcs) {characters : List Nat} (nodup : characters.Nodup) :
    M.table.paid arcs characters ≤ M.cost arcs := by
  simp only [Table.paid, uses, mul_sum, Matrix.cost, ← sum_eq]
  rw [sum_comm]
  refine sum_le_sum fun a _ => Nat.le_trans (sum_le_sum fun c _ => ?_)
    (sum_one_key nodup a.character _)
  split <;> simp [Table.weight, Matrix.table, *]

def lowerBound (M : Matrix) (blocks : List BlockProof) : Checked Int := do
  let X := M.table
  let blocks := blocks.map (proposeSmaller X)
  let covered := blocks.flatMap (·.groups.flatMap id)
  require (covered.all (· < X.weights.size)) "blocks: no such character"
  let rest := uncovered M covered
  require (distinct (rest ++ covered)) "blocks: a character is counted twice"
  blocks.zipIdx.foldlM (init := (sum rest X.weight : Nat)) fun before x => do
    pure (before + (← inPlace s!"block {x.2}" (blockBound X x.1)))

theorem lowerBound_sound {M : Matrix} {blocks value arcs} (h : lowerBound M blocks = .ok value)
    (solves : M.Solution arcs) : value ≤ M.cost arcs := by
  unfold_do lowerBound at h
  generalize blocks.map _ = blocks at h
  generalize listed : blocks.flatMap _ = covered at h
  obtain ⟨-, -, -, once, run⟩ := h
  have each := foldlM_ok (fun seen (b : Int) => b ≤ sum (uncovered M covered) M.table.weight +
      sum seen fun x => M.table.paid arcs (x.1.groups.flatMap id)) run (by simp)
    fun seen before x next ih h => by
      simp only [bind_ok, pure_ok, inPlace_ok] at h
      obtain ⟨value, proved, rfl⟩ := h
      have := blockBound_sound proved solves
      simp only [sum_append, sum_cons, sum_nil]; omega
  have parts : M.table.paid arcs (uncovered M covered ++ covered) =
      M.table.paid arcs (uncovered M covered) +
      sum blocks.zipIdx fun x => M.table.paid arcs (x.1.groups.flatMap id) := by
    rw [Table.paid, sum_append]
    congr 1
    conv => lhs; rw [← listed, sum_flatMap, ← List.zipIdx_map_fst 0 blocks, sum_map]
    rfl
  have := uncovered_paid covered solves
  have := paid_le_cost M arcs (distinct_nodup once)
  omega

/-- The certificate's lower bound and cost, if it proves both. -/
def check (M : Matrix) (certificate : Certificate) : Checked (Int × Nat) := do
  let cost ← inPlace "tree" (checkTree M certificate.tree)
  require (cost == certificate.cost) s!"tree: it costs {cost} units, not {certificate.cost}"
  let bound ← lowerBound M certificate.blocks
  require (certificate.lower ≤ bound)
    s!"lower bound: the blocks prove {bound} units, not {certificate.lower}"
  pure (certificate.lower, cost)

theorem check_sound : Sound check := by
  intro M certificate lower upper h
  unfold_do check at h
  obtain ⟨cost, tree, -, -, bound, proved, -, claimed, ⟨⟩⟩ := h
  exact ⟨checkTree_sound tree, fun arcs solves =>
    Int.le_trans (of_decide_eq_true claimed) (lowerBound_sound proved solves)⟩

/-- info: 'check_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms check_sound
