import Checker.Prices.Clades

/-!
Finding the clades that could be a given clade's sister. They are kept in a binary trie on their
taxa, whose nodes know the taxa common to all below them, and the taxa that any of those welcomes.
-/

namespace Priced

variable {P : Priced}

structure Contender (P : Priced) where
  mask : Nat
  welcome : Nat
  clade : P.Clade

/-- Each welcomes all the other's taxa. -/
@[inline] def Contender.suits (x y : P.Contender) : Bool :=
  isSubset y.mask x.welcome && isSubset x.mask y.welcome

inductive Trie (P : Priced)
  | bucket (contenders : List P.Contender)
  | node (common hopes : Nat) (having lacking : Trie P)

def Trie.of : (depth : Nat) → List P.Contender → Trie P
  | depth + 1, l@(x :: _ :: _ :: _ :: _) =>
    let common := l.foldr (·.mask &&& ·) x.mask
    let taxon := (l.foldr (·.mask ||| ·) 0 ^^^ common).log2
    .node common (l.foldr (·.welcome ||| ·) 0)
      (of depth (l.filter (·.mask.testBit taxon))) (of depth (l.filter (!·.mask.testBit taxon)))
  | _, l => .bucket l

def Trie.sisters (x : @& P.Contender) : @& Trie P → List P.Contender → List P.Contender
  | .bucket l, found => l.foldl (fun found y => if x.suits y then y :: found else found) found
  | .node common hopes having lacking, found =>
    if isSubset common x.welcome && isSubset x.mask hopes then
      lacking.sisters x (having.sisters x found)
    else found

theorem Trie.mem_sisters {x y : P.Contender} (suits : x.suits y) (depth l found)
    (mem : y ∈ l ∨ y ∈ found) : y ∈ (of depth l).sisters x found := by
  fun_induction of depth l generalizing found with
  | case1 depth a b c d rest common taxon first second =>
    generalize all : a :: b :: c :: d :: rest = l at *
    rw [sisters]
    split
    · by_cases y.mask.testBit taxon
      · exact second _ (.inr (first _ (mem.imp_left (by simp [*, -all, -mem]))))
      · exact second _ (mem.imp (by simp [*, -all, -mem]) fun h => first _ (.inr h))
    next pruned =>
      refine mem.resolve_left fun mem => pruned ?_
      obtain ⟨before, after, parts⟩ := List.append_of_mem mem
      simp only [Contender.suits, Bool.and_eq_true, isSubset_iff, common, all, parts] at suits ⊢
      clear parts
      constructor <;> intro t <;> have := suits.1 t <;> have := suits.2 t <;>
        induction before <;> simp_all only [List.nil_append, List.cons_append, List.foldr_cons,
          Nat.testBit_and, Nat.testBit_or] <;> grind
  | case2 _ l h =>
    clear h
    rw [sisters]
    induction l generalizing found with
    | nil => simpa using mem
    | cons z l ih => exact ih _ (by grind)

end Priced
