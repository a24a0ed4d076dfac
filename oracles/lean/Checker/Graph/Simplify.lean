import Checker.Graph.Solutions
import Checker.Tools

/-!
Making a graph smaller without making it dearer. Distances are proposed by one pass over the edges,
which is right if each edge comes before those that leave its head, and then tested on every edge.
-/

open Std

def proposeDistances (sources : List Nat) (far : Nat) (start stop : Edge → Nat)
    (lengths : List (Edge × Nat)) : HashMap Nat Nat :=
  lengths.foldl (init := .ofList (sources.map (·, 0))) fun known (e, length) =>
    let through := known.getD (start e) far + length
    if through < known.getD (stop e) far then known.insert (stop e) through else known

/-- The edges on a path from a terminal to the sink that is shorter than `far`. -/
def withinReach (sink : Nat) (T : List Nat) (lengths : List (Edge × Nat)) (far : Nat) :
    Checked (List Edge) := do
  let below := proposeDistances T far (·.tail) (·.head) lengths
  let above := proposeDistances [sink] far (·.head) (·.tail) lengths.reverse
  require (above.getD sink far == 0 && T.all (below.getD · far == 0) && lengths.all fun x =>
    below.getD x.1.head far ≤ below.getD x.1.tail far + x.2 &&
      above.getD x.1.tail far ≤ x.2 + above.getD x.1.head far) "the arcs are out of order"
  pure <| (lengths.filter fun x =>
    below.getD x.1.tail far + x.2 + above.getD x.1.head far < far).map (·.1)

theorem withinReach_ok {sink T far F l} {E : List Edge} {length : Edge → Nat}
    (h : withinReach sink T (E.map fun e => (e, length e)) far = .ok F) (sub : l ⊆ E)
    (closed : Closed sink l) (routed : ∀ t ∈ T, Routes sink l t) (short : sum l length < far) :
    Joins sink F T (sum l (·.cost)) := by
  unfold_do withinReach at h
  generalize proposeDistances T .. = below, proposeDistances [sink] .. = above at h
  obtain ⟨-, tested, rfl⟩ := h
  simp only [Bool.and_eq_true, beq_iff_eq, List.all_eq_true, List.forall_mem_map,
    decide_eq_true_eq] at tested
  obtain ⟨k, near, rest⟩ := closed.prune (below := (below.getD · far)) (above := (above.getD · far))
    (far := far) tested.1.1 (fun e he => tested.2 e (sub he)) (· ∈ T)
    fun t ht => ⟨routed t ht, by have := tested.1.2 t ht; omega⟩
  exact ⟨k, fun e he => List.mem_map.2 ⟨(e, length e),
    List.mem_filter.2 ⟨List.mem_map_of_mem (sub (near e he).1),
      by simpa using (near e he).2⟩, rfl⟩, rest⟩

/-- For each state, its cheapest edge into a terminal or the sink. Any costs would be sound. -/
def proposeExits (ends : HashSet Nat) (E : List Edge) : HashMap Nat Nat :=
  E.foldl (init := ∅) fun exits e =>
    if ends.contains e.head then exits.insert e.tail (min e.cost (exits.getD e.tail e.cost))
    else exits

def simplify (sink : Nat) (E : List Edge) (T : List Nat) : Checked (List Edge) :=
  let exits := proposeExits (.ofList (sink :: T)) E
  let kept := E.filter (fun e => exits[e.tail]?.all (e.cost < ·)) ++
    exits.toList.map fun x => ⟨x.1, sink, x.2⟩
  withinReach sink T (kept.map fun e => (e, 0)) 1

theorem simplify_ok {sink E T F c} (h : simplify sink E T = .ok F) (joins : Joins sink E T c) :
    Joins sink F T c := by
  rw [simplify] at h
  generalize proposeExits .. = exits at h
  generalize kept : _ ++ List.map _ exits.toList = K at h
  obtain ⟨d, ⟨l, sub, closed, routed, cheap⟩, less⟩ := joins.replace (F := K) 1 fun e he => by
    subst kept
    cases stays : exits[e.tail]?.all (e.cost < ·)
    · obtain ⟨cost, found, le⟩ := (Option.all_eq_false _ _).1 stays
      exact ⟨⟨e.tail, sink, cost⟩, by simp [found], rfl, .inr rfl, by simpa using le⟩
    · exact ⟨e, List.mem_append_left _ (List.mem_filter.2 ⟨he, stays⟩), by simp⟩
  exact (withinReach_ok h sub closed routed (by simp)).mono (List.Subset.refl _) (by omega)
