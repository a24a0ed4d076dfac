import Checker.Graph.Partners

/-! Build the ancestor graph from the listed states, and test that no merge is missing. -/

open Std

namespace States

variable (S : States)

/-- The edges of rule 2 hold the way from both partners to their merge. -/
def Merged (direct : HashSet Edge) (i j : Nat) : Prop :=
  ∃ m < S.size, S.row m = (S.row i).merge (S.row j) ∧
    (i = m ∨ i < m ∧ ⟨i, m, S.pays i j⟩ ∈ direct) ∧ (j = m ∨ j < m ∧ ⟨j, m, S.pays j i⟩ ∈ direct)

@[inline] def addEdge (direct : HashSet Edge) (i j m : Nat) : HashSet Edge :=
  if i = m then direct else direct.insert ⟨i, m, S.pays i j⟩

def addPair (numbers : HashMap Row Nat) (maxArcs i : Nat) (direct : HashSet Edge) (j : Nat) :
    Checked (HashSet Edge) := do
  let merged := (S.row i).merge (S.row j)
  let m := numbers.getD merged S.size
  require (m < S.size && i ≤ m && j ≤ m && S.row m == merged)
    s!"incomplete graph: no merge of states {i} and {j} follows"
  let direct := S.addEdge (S.addEdge direct i j m) j i m
  within direct.size maxArcs "the number of arcs"
  pure direct

/-- Rule 2. -/
def directEdges (maxArcs : Nat) : Checked (HashSet Edge) := do
  let order := S.proposeOrder
  let ordered := HashSet.ofList order.toList
  require ((List.range S.size).all fun i => S.radius i == 0 || ordered.contains i)
    "a state is missing from the index"
  let index := S.index order
  let numbers := HashMap.ofList S.rows.toList.zipIdx
  (List.range order.size).foldlM (init := ∅) fun direct place =>
    (S.partnersAt index place).foldlM (S.addPair numbers maxArcs (order.getD place 0)) direct

/-- Rule 3. Two arcs never cost less than the one that they would replace. -/
def isReplaced (direct : HashSet Edge) (beside : List Edge) (e : Edge) : Bool :=
  beside.any fun f => f.tail < f.head && f.head < e.head && f.cost ≤ e.cost &&
    direct.contains ⟨f.head, e.head, e.cost - f.cost⟩

/-- Rules 3 and 4, in the order of the tails. -/
def edges (direct : HashSet Edge) : List Edge :=
  let leaving := groupBy (·.tail) direct.toList
  (List.range S.size).flatMap fun i =>
    let beside := leaving.getD i []
    ⟨i, S.size, S.radius i⟩ :: beside.filter (!isReplaced direct beside ·)

variable {S}

theorem Merged.symm {direct i j} (h : S.Merged direct i j) : S.Merged direct j i :=
  h.imp fun _ ⟨x, y, p, q⟩ => ⟨x, by
    have comm (a b : Bits) : a.union b = b.union a := by
      apply Array.ext <;> simp [Bits.union, Bits.zip, Nat.max_comm, Nat.or_comm]
    simp only [y, Row.merge, comm], q, p⟩

theorem addPair_gives {numbers maxArcs x y} (i j) :
    Gives (S.Merged · x y) (S.addPair numbers maxArcs i · j) (i = x ∧ j = y) := by
  intro a b h before
  unfold_do addPair at h
  obtain ⟨-, found, -, -, rfl⟩ := h
  generalize numbers.getD _ _ = m at found
  simp only [Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at found
  have mem (d i j e) : e ∈ S.addEdge d i j m ↔ e ∈ d ∨ i ≠ m ∧ ⟨i, m, S.pays i j⟩ = e := by
    unfold addEdge; split <;> simp [*, or_comm]
  simp only [Merged, mem]
  rcases before with ⟨k, listed, merged, p, q⟩ | ⟨rfl, rfl⟩
  · exact ⟨k, listed, merged, p.imp_right (·.imp_right (.inl ∘ .inl)),
      q.imp_right (·.imp_right (.inl ∘ .inl))⟩
  · exact ⟨m, found.1.1.1, found.2, by grind, by grind⟩

theorem directEdges_ok {maxArcs direct i j} (h : S.directEdges maxArcs = .ok direct)
    (partners : S.Partners i j) : S.Merged direct i j := by
  unfold_do directEdges at h
  generalize S.proposeOrder = order at h
  obtain ⟨-, ordered, run⟩ := h
  have all (p) (hp : p ∈ List.range order.size) (j) (hj : j ∈ S.partnersAt (S.index order) p) :
      S.Merged direct (order.getD p 0) j :=
    Gives.foldlM (fun q => .foldlM (fun k => addPair_gives (order.getD q 0) k) _) _ _ _ run
      (.inr ⟨p, hp, j, hj, rfl, rfl⟩)
  have place (i) (listed : i < S.size) (live : 0 < S.radius i) :
      ∃ p < order.size, order.getD p 0 = i := by
    have := List.all_eq_true.1 ordered i (List.mem_range.2 listed)
    obtain ⟨p, hp, rfl⟩ :=
      Array.getElem_of_mem (show i ∈ order by simpa [Nat.ne_of_gt live] using this)
    exact ⟨p, hp, by simp [hp]⟩
  have ⟨hi, hj, ne, meet, a, b⟩ := partners
  obtain ⟨p, hp, rfl⟩ := place i hi (by omega)
  obtain ⟨q, hq, rfl⟩ := place j hj (by omega)
  rcases Nat.lt_or_gt_of_ne (show p ≠ q by rintro rfl; exact ne rfl) with less | less
  · exact (all q (List.mem_range.2 hq) _ <| S.partnersAt_complete less hq
      ⟨hj, hi, ne.symm, meet.imp fun _ => And.symm, b, a⟩).symm
  · exact all p (List.mem_range.2 hp) _ (S.partnersAt_complete less hp partners)

/-- Rule 3 loses nothing: each of the two arcs spans fewer states than the one that they replace. -/
theorem moves_of_direct {direct : HashSet Edge} (e : Edge) (mem : e ∈ direct)
    (forward : e.tail < e.head) (listed : e.head < S.size) :
    Moves S.size (S.edges direct) [e.tail] [e.head] e.cost := by
  cases replaced : isReplaced direct (direct.toList.filter (·.tail == e.tail)) e
  · refine .edge (List.mem_flatMap.2
      ⟨e.tail, List.mem_range.2 (by omega), List.mem_cons_of_mem _ ?_⟩)
    rw [groupBy_getD, List.mem_filter, replaced]
    simpa
  simp only [isReplaced, List.any_eq_true, List.mem_filter, HashSet.mem_toList, beq_iff_eq,
    Bool.and_eq_true, decide_eq_true_eq] at replaced
  obtain ⟨f, ⟨first, tail⟩, ⟨⟨a, b⟩, cheaper⟩, second⟩ := replaced
  have one := moves_of_direct f first a (by omega)
  have two := moves_of_direct ⟨f.head, e.head, e.cost - f.cost⟩ second b listed
  exact (one.trans two).mono (by simp [tail]) (by simp) (by simp only; omega)
termination_by e.head - e.tail

theorem edges_complete {maxArcs direct} (h : S.directEdges maxArcs = .ok direct)
    (radii : ∀ i < S.size, S.radius i ≤ S.scales.weighSet (S.row i).must) :
    S.Complete (S.edges direct) where
  escapes i hi := (Moves.edge (e := ⟨i, S.size, S.radius i⟩)
    (List.mem_flatMap.2 ⟨i, List.mem_range.2 hi, List.mem_cons_self⟩)).trans .arrive
  radius_le i hi := Scales.weighSet_eq .. ▸ radii i hi
  merges i j partners := by
    obtain ⟨m, listed, merged, a, b⟩ := directEdges_ok h partners
    have move {i c} (h : i = m ∨ i < m ∧ ⟨i, m, c⟩ ∈ direct) :
        Moves S.size (S.edges direct) [i] [m] c :=
      h.elim (fun same => .stay (by simp [same])) fun h => moves_of_direct _ h.2 h.1 listed
    exact ⟨m, listed, merged, move a, move b⟩

end States
