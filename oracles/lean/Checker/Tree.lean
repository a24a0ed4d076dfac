import Checker.Statement
import Checker.Tools

/-!
The upper bound. Following the certificate's tree one gain at a time gives arcs of the hypercube.
A gain that a node has already, or an arc that two nodes both take, is paid for but adds no arc.
-/

structure Tree where
  /-- For each node after the root, its parent and its gains. -/
  nodes : List (Nat × List Nat)
  placement : List Nat

theorem Reaches.mono {arcs more v} (h : Reaches arcs v) (sub : arcs ⊆ more) : Reaches more v := by
  induction h with
  | zero => exact .zero
  | step mem _ ih => exact .step (sub mem) ih

/-- Some set of arcs of at most this cost reaches all these vertices. -/
def Matrix.Spans (M : Matrix) (vertices : List Nat) (cost : Nat) : Prop :=
  ∃ arcs, arcs.Nodup ∧ (∀ a ∈ arcs, a.InCube M.weights.length) ∧ M.cost arcs ≤ cost ∧
    ∀ v ∈ vertices, Reaches arcs v ∧ v < 2 ^ M.weights.length

theorem Matrix.Spans.mono {M : Matrix} {vs us cost} (h : M.Spans vs cost) (sub : us ⊆ vs) :
    M.Spans us cost :=
  h.imp fun _ ⟨a, b, c, d⟩ => ⟨a, b, c, fun v hv => d v (sub hv)⟩

theorem Matrix.Spans.gain {M : Matrix} {v vs cost c} (h : M.Spans (v :: vs) cost)
    (hc : c < M.weights.length) : M.Spans ((v ||| 2 ^ c) :: vs) (cost + M.weights.getD c 0) := by
  obtain ⟨arcs, distinct, inCube, cheap, reached⟩ := h
  simp only [Spans, List.forall_mem_cons] at reached ⊢
  obtain ⟨⟨here, small⟩, others⟩ := reached
  have still := Nat.or_lt_two_pow small (Nat.pow_lt_pow_right (by omega) hc)
  by_cases has : v.testBit c
  · rw [show v ||| 2 ^ c = v from Nat.eq_of_testBit_eq fun i => by
      simp only [Nat.testBit_or, Nat.testBit_two_pow]; by_cases c = i <;> simp_all]
    exact ⟨arcs, distinct, inCube, by omega, ⟨here, small⟩, others⟩
  by_cases taken : ⟨v, c⟩ ∈ arcs
  · exact ⟨arcs, distinct, inCube, by omega, ⟨.step taken here, still⟩, others⟩
  have sub := List.subset_cons_self ⟨v, c⟩ arcs
  refine ⟨⟨v, c⟩ :: arcs, List.nodup_cons.2 ⟨taken, distinct⟩,
    List.forall_mem_cons.2 ⟨⟨small, hc, by simpa using has⟩, inCube⟩, ?_,
    ⟨.step (a := ⟨v, c⟩) List.mem_cons_self (here.mono sub), still⟩,
    fun u hu => (others u hu).imp_left (·.mono sub)⟩
  simp only [Matrix.cost, List.map_cons, List.sum_cons] at cheap ⊢
  omega

theorem Matrix.Spans.gains {M : Matrix} {v vs cost} {gains : List Nat} (h : M.Spans (v :: vs) cost)
    (exist : ∀ c ∈ gains, c < M.weights.length) :
    M.Spans (gains.foldl (· ||| 2 ^ ·) v :: vs) (cost + sum gains (M.weights.getD · 0)) := by
  induction gains generalizing v cost with
  | nil => exact h
  | cons c gains ih =>
    rw [List.forall_mem_cons] at exist
    rw [sum_cons, ← Nat.add_assoc]
    exact ih (h.gain exist.1) exist.2

def addNode (weights : Array Nat) (state : Array Nat × Nat) (node : Nat × List Nat) :
    Checked (Array Nat × Nat) := do
  let (vertices, cost) := state
  require (node.1 < vertices.size) s!"node {vertices.size} does not follow its parent"
  require (node.2.all (· < weights.size)) "no such character"
  let vertex := node.2.foldl (· ||| 2 ^ ·) (vertices.getD node.1 0)
  pure (vertices.push vertex, cost + sum node.2 (weights.getD · 0))

def below (u v : Nat) : Bool := u &&& v == u

theorem below_sound {u v} (h : below u v) : Below u v := fun c hc => by
  rw [← beq_iff_eq.1 h, Nat.testBit_and] at hc; simp_all

/-- The tree's cost. -/
def checkTree (M : Matrix) (tree : Tree) : Checked Nat := do
  let built ← tree.nodes.foldlM (addNode M.weights.toArray) (#[0], 0)
  require (tree.placement.length == M.taxa.length) "not every taxon is placed, once"
  let fits (x : Taxon × Nat) : Bool :=
    built.1[x.2]?.any fun v => below x.1.must v && below v x.1.allowed
  let placed := M.taxa.zip tree.placement
  require (placed.all fits) s!"taxon {placed.findIdx (!fits ·)} is at no node that fits it"
  pure built.2

theorem checkTree_sound {M tree cost} (h : checkTree M tree = .ok cost) :
    ∃ arcs, M.Solution arcs ∧ M.cost arcs ≤ cost := by
  unfold_do checkTree at h
  obtain ⟨built, run, -, lengths, -, fit, rfl⟩ := h
  obtain ⟨arcs, distinct, inCube, cheap, reached⟩ : M.Spans built.1.toList built.2 := by
    refine foldlM_ok (fun _ b => M.Spans b.1.toList b.2) run
      ⟨[], by simp [Matrix.cost, Reaches.zero, Nat.two_pow_pos]⟩
        fun _ ⟨vs, cost⟩ node next ih h => ?_
    unfold_do addNode at h
    obtain ⟨-, parent, -, exist, rfl⟩ := h
    have parent := of_decide_eq_true parent
    have := (ih.mono (us := vs.getD node.1 0 :: vs.toList) (by simp [parent])).gains
      (gains := node.2) (by simpa using exist)
    simpa using this.mono (us := vs.toList ++ [_]) (by simp)
  refine ⟨arcs, ⟨distinct, inCube, fun t ht => ?_⟩, cheap⟩
  rw [← List.map_fst_zip (l₂ := tree.placement) (Nat.le_of_eq (beq_iff_eq.1 lengths).symm)] at ht
  obtain ⟨x, hx, rfl⟩ := List.mem_map.1 ht
  have := List.all_eq_true.1 fit x hx
  simp only [Option.any_eq_true, Bool.and_eq_true] at this
  obtain ⟨v, at_node, above, under⟩ := this
  exact ⟨v, (reached v (by simpa using Array.mem_of_getElem? at_node)).1,
    below_sound above, below_sound under⟩
