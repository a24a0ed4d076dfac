import Checker.Graph.Ancestors
import Checker.Graph.Charges
import Checker.Graph.Simplify

/-! The steps `bound`, `fix`, `split` and `branch`, and the bound of a graph block. -/

open Std

inductive Step
  | bound (charges : Charges)
  | fix (cutoff : Int) (charges : Charges)
  | split (parts : List (List Nat))
  | branch (state : Nat)

/-- Takes a graph, its terminals and the numbered steps. Gives a value, and the steps left. -/
abbrev Follower := List Edge → List Nat → List (Step × Nat) → Checked (Int × List (Step × Nat))

def Follower.Sound (sink : Nat) (follow : Follower) : Prop :=
  ∀ {E T steps result c}, follow E T steps = .ok result → Joins sink E T c → result.1 ≤ c

/-- Stands for the value of a graph without a solution. -/
def noTree : Int := 2 ^ 200

def bound (sink precision : Nat) (E : List Edge) (T : List Nat) (q : Charges) : Checked Int := do
  let _ ← charge sink precision E T q
  let starts := HashSet.ofList (sink :: E.map (·.tail))
  pure (if T.all starts.contains then divideUp q.total precision else noTree)

theorem bound_ok {sink precision E T q value c} (h : bound sink precision E T q = .ok value)
    (joins : Joins sink E T c) : value ≤ c := by
  unfold_do bound at h
  obtain ⟨_, charged, rfl⟩ := h
  obtain ⟨l, sub, closed, routed, cheap⟩ := joins
  obtain ⟨slack, -, paid⟩ := charge_ok charged
  have := divideUp_le (Nat.le_of_add_right_le (paid l sub closed routed))
  rw [if_pos]
  · omega
  simp only [List.all_eq_true, HashSet.contains_ofList, List.contains_iff_mem, List.mem_cons,
    List.mem_map]
  exact fun t ht => (routed t ht).imp_right fun ⟨e, he, tail⟩ => ⟨e, sub he, tail⟩

/-- The edges that a solution under the cutoff can need. -/
def fix (sink precision : Nat) (E : List Edge) (T : List Nat) (cutoff : Int) (q : Charges) :
    Checked (List Edge) := do
  withinReach sink T (← charge sink precision E T q) (precision * (cutoff - 1) - q.total + 1).toNat

theorem fix_ok {sink precision E T cutoff q F} {c : Nat}
    (h : fix sink precision E T cutoff q = .ok F)
    (joins : Joins sink E T c) (under : c < cutoff) : Joins sink F T c := by
  unfold_do fix at h
  obtain ⟨_, charged, near⟩ := h
  obtain ⟨l, sub, closed, routed, cheap⟩ := joins
  obtain ⟨slack, rfl, paid⟩ := charge_ok charged
  have := paid l sub closed routed
  have := Int.mul_le_mul_of_nonneg_left (show (sum l (·.cost) : Int) ≤ cutoff - 1 by omega)
    (Int.natCast_nonneg precision)
  exact (withinReach_ok near sub closed routed (by omega)).mono (List.Subset.refl _) cheap

/-- The part of each state, as the edges pass it on from the terminals. -/
def proposeParts (parts : List (List Nat)) (E : List Edge) : HashMap Nat Nat :=
  E.foldl (fun known e => known.insertIfNew e.head (known.getD e.tail 0))
    (.ofList (parts.zipIdx.flatMap fun x => x.1.map (·, x.2)))

def split (sink : Nat) (follow : Follower) (place : String) (parts : List (List Nat)) : Follower :=
  fun E T steps => do
    let partOf := proposeParts parts E
    inPlace place <| require (parts.flatten.mergeSort == T.mergeSort &&
      parts.zipIdx.all fun x => x.1.all (partOf.getD · 0 == x.2))
      "the parts must hold each terminal once"
    inPlace place <| require
      (E.all fun e => e.head == sink || partOf.getD e.head 0 == partOf.getD e.tail 0)
      "two parts share a state"
    let own := groupBy (partOf.getD ·.tail 0) E
    parts.zipIdx.foldlM (init := (0, steps)) fun before x => do
      let result ← follow (own.getD x.2 []) x.1 before.2
      pure (before.1 + result.1, result.2)

theorem split_sound {sink follow place parts} (sound : Follower.Sound sink follow) :
    Follower.Sound sink (split sink follow place parts) := by
  rintro E T steps result c h ⟨l, sub, closed, routed, cheap⟩
  unfold_do split at h
  generalize proposeParts .. = partOf at h
  obtain ⟨-, held, -, apart, run⟩ := h
  simp only [Bool.and_eq_true, Bool.or_eq_true, beq_iff_eq, List.all_eq_true] at held apart
  let costOf (i : Nat) := sum (l.filter (partOf.getD ·.tail 0 == i)) (·.cost)
  have each := foldlM_ok
    (fun seen (b : Int × _) => seen ⊆ parts.zipIdx → b.1 ≤ sum seen (costOf ·.2))
    run (by simp) fun seen before x next ih h all => by
      rw [List.append_subset, List.cons_subset] at all
      simp only [bind_ok, pure_ok] at h
      obtain ⟨result, followed, rfl⟩ := h
      have : result.1 ≤ costOf x.2 := sound followed ⟨_,
        by rw [groupBy_getD]; exact List.filter_subset _ sub,
        closed.filter (p := (partOf.getD · 0 == x.2)) fun e he => by
          have := apart e (sub he); grind,
        fun t ht => (routed t <| List.mem_mergeSort.1 <| held.1 ▸ List.mem_mergeSort.2 <|
          List.mem_flatten_of_mem (List.fst_mem_of_mem_zipIdx all.2.1) ht).filter
          (p := (partOf.getD · 0 == x.2)) (.inr (by simp [held.2 x all.2.1 t ht])),
        Nat.le_refl _⟩
      have := ih all.1
      simp only [sum_append, sum_cons, sum_nil]; omega
  have := each (List.Subset.refl _)
  have : sum (parts.zipIdx.map (·.2)) costOf ≤ sum l (·.cost) :=
    sum_groups (by rw [List.zipIdx_map_snd]; exact List.nodup_range') ..
  rw [sum_map] at this; omega

/-- `depth` is how many more steps may be nested. -/
def follow (sink precision : Nat) : (depth : Nat) → Follower
  | _, _, _, [] => .error (.refuted "the steps end before every case is covered")
  | 0, _, _, _ => .error (.malformed "the nesting of steps is past the limit")
  | depth + 1, E, T, (step, number) :: steps => do
    let E ← simplify sink E T
    match step with
    | .bound q => pure (← inPlace s!"step {number} (bound)" (bound sink precision E T q), steps)
    | .fix cutoff q =>
      let near ← inPlace s!"step {number} (fix)" (fix sink precision E T cutoff q)
      let child ← follow sink precision depth near T steps
      pure (min cutoff child.1, child.2)
    | .split parts =>
      split sink (follow sink precision depth) s!"step {number} (split)" parts E T steps
    | .branch v =>
      require (v < sink) s!"step {number} (branch): no such state"
      let including ← follow sink precision depth E (T.insert v) steps
      let excluding ← follow sink precision depth (E.filter (·.tail != v)) T including.2
      pure (min including.1 excluding.1, excluding.2)

theorem follow_sound (sink precision depth) :
    Follower.Sound sink (follow sink precision depth) := by
  induction depth with
  | zero => intro E T steps; cases steps <;> simp [follow]
  | succ depth ih =>
    rintro E T (_ | ⟨⟨step, number⟩, steps⟩) result c h joins
    · simp [follow] at h
    rw [follow, bind_ok] at h
    obtain ⟨F, simplified, h⟩ := h
    have joins := simplify_ok simplified joins
    cases step <;> simp only [bind_ok, pure_ok, inPlace_ok] at h
    case bound => obtain ⟨_, h, rfl⟩ := h; exact bound_ok h joins
    case split => exact split_sound ih h joins
    case fix cutoff q =>
      obtain ⟨near, fixed, child, followed, rfl⟩ := h
      have := fun under => ih followed (fix_ok fixed joins under)
      simp only; omega
    case branch v =>
      obtain ⟨-, -, including, first, excluding, second, rfl⟩ := h
      obtain ⟨l, sub, closed, routed, cheap⟩ := joins
      by_cases used : ∃ e ∈ l, e.tail = v
      · have := ih first ⟨l, sub, closed, fun t ht =>
          (List.mem_insert_iff.1 ht).elim (· ▸ .inr used) (routed t), cheap⟩
        simp only; omega
      · have := ih second ⟨l, fun e he => List.mem_filter.2
          ⟨sub he, bne_iff_ne.2 fun tail => used ⟨e, he, tail⟩⟩, closed, routed, cheap⟩
        simp only; omega

/-- Where a state comes from: a row of the block, or two earlier states. -/
inductive Source
  | row (t : Nat)
  | merge (i j : Nat)

structure GraphProof where
  unit : Nat
  precision : Nat
  /-- Each with its radius, in units. -/
  states : List (Nat × Source)
  steps : List Step
  maxArcs : Nat
  maxDepth : Nat

/-- The listed states, and the state of each row. Nothing is assumed of either. -/
def proposeStates (B : Block) (proof : GraphProof) : Checked (States × Array Nat) := do
  let mut rows : Array Row := #[]
  let mut terminals := Array.replicate B.rows.size 0
  let mut seen : HashSet Row := ∅
  for (_, source) in proof.states do
    let number := rows.size
    let mut row := default
    match source with
    | .row t =>
      row := (B.row t).merge (B.row t)
      terminals := terminals.setIfInBounds t number
    | .merge i j =>
      require (i < number && j < number) s!"state {number} is not a merge of earlier states"
      row := rows[i]!.merge rows[j]!
    require (!seen.contains row) s!"state {number} is listed twice"
    seen := seen.insert row
    rows := rows.push row
  pure (⟨B.scales, rows, (proof.states.map (·.1 * proof.unit)).toArray⟩, terminals)

theorem Joins.in_units {sink E T c} (h : Joins sink E T c) (unit : Nat) :
    ∃ d, Joins sink (E.map fun e => { e with cost := e.cost / unit }) T d ∧ unit * d ≤ c :=
  h.replace unit fun e he =>
    ⟨⟨e.tail, e.head, e.cost / unit⟩, List.mem_map.2 ⟨e, he, rfl⟩, rfl, .inl rfl, Nat.mul_div_le ..⟩

def graphBound (B : Block) (proof : GraphProof) : Checked Int := do
  let proposed ← proposeStates B proof
  let S := { proposed.1 with scales := B.scales }
  let terminal (t) := proposed.2.getD t 0
  let taxa := List.range B.rows.size
  require (taxa.all fun t => terminal t < S.size && S.row (terminal t) == (B.row t).merge (B.row t))
    "a taxon has no state"
  let fits (i) : Bool := S.radius i ≤ S.scales.weighSet (S.row i).must
  require ((List.range S.size).all fits)
    s!"state {(List.range S.size).findIdx (!fits ·)}: its radius is out of range"
  let E := S.edges (← S.directEdges proof.maxArcs)
  require (E.all (·.cost % proof.unit == 0)) "the unit does not divide the cost of an arc"
  let result ← follow S.size proof.precision (proof.maxDepth + 1)
    (E.map fun e => { e with cost := e.cost / proof.unit }) (taxa.map terminal) proof.steps.zipIdx
  require result.2.isEmpty "steps are left over"
  pure (proof.unit * result.1)

theorem graphBound_sound {B proof value} (h : graphBound B proof = .ok value) :
    B.AtLeast value := by
  intro T all
  unfold_do graphBound at h
  obtain ⟨proposed, -, -, placed, -, radii, direct, found, -, -, result, followed, -, -, rfl⟩ := h
  simp only [List.all_eq_true, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at placed radii
  have joins := (States.edges_complete found fun i hi => radii i (List.mem_range.2 hi)).joins
    (B := B) rfl T fun t ht => placed t (all.mem_iff.1 ht)
  obtain ⟨d, joins, less⟩ := joins.in_units proof.unit
  have := follow_sound _ _ _ followed (joins.mono (all.symm.map _).subset (Nat.le_refl _))
  have := Int.mul_le_mul_of_nonneg_left this (Int.natCast_nonneg proof.unit)
  omega
