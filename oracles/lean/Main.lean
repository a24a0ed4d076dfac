import Lean.Data.Json.Parser
import Lean.Data.Json.Printer
import Checker.Decode

/-!
`verified-check ARCS DEPTH SETS` takes three limits. It reads the lines that a matrix's digest
covers, and then a certificate on one line. It prints its verdict as JSON, and reads the next pair
until the input ends.
-/

open Lean (Json)

def numbers (base : Nat) (line : String) : IO (List Nat) := do
  let mut found := #[]
  for word in line.trimAscii.toString.splitOn " " do
    if word.isEmpty then continue
    -- Digits gather in a small number first, as each step on a large one copies it.
    let mut (number, small, scale) := (0, 0, 1)
    for letter in word.toList do
      let digit :=
        if letter.isDigit then letter.toNat - '0'.toNat
        else if 'a' ≤ letter then letter.toNat - 'a'.toNat + 10 else base
      unless digit < base do throw (.userError s!"not a number: {word}")
      (small, scale) := (small * base + digit, scale * base)
      if scale ≥ 2 ^ 56 then (number, small, scale) := (number * scale + small, 0, 1)
    found := found.push (number * scale + small)
  pure found.toList

def readMatrix (input : IO.FS.Stream) (header : String) : IO Matrix := do
  let [count, width, _] ← numbers 10 header
    | throw (.userError "expected taxa, characters and scale")
  let weights ← numbers 10 (← input.getLine)
  unless weights.length == width do throw (.userError "expected a weight for each character")
  let taxa ← (List.range count).mapM fun _ => do
    let [must, allowed] ← numbers 16 (← input.getLine) | throw (.userError "expected a taxon")
    pure ⟨must, allowed⟩
  pure ⟨weights, taxa⟩

/-- It takes a checker only with its proof, so the program cannot be built without one. -/
def judge (checker : Matrix → Certificate → Checked (Int × Nat)) (_ : Sound checker)
    (M : Matrix) (certificate : Checked Certificate) : Json :=
  match certificate >>= checker M with
  | .ok (lower, cost) => .mkObj [("lower_bound", .num lower), ("cost", .num cost)]
  | .error (.refuted why) => .mkObj [("refuted", .str why)]
  | .error (.malformed why) => .mkObj [("malformed", .str why)]

def main (arguments : List String) : IO Unit := do
  let [arcs, depth, sets] ← numbers 10 (" ".intercalate arguments)
    | throw (.userError "usage: verified-check ARCS DEPTH SETS")
  let (input, output) := (← IO.getStdin, ← IO.getStdout)
  repeat
    let header ← input.getLine
    if header.isEmpty then break
    let M ← readMatrix input header
    let certificate :=
      Decode.shaped (Json.parse (← input.getLine)) >>= Decode.certificate ⟨arcs, depth, sets⟩
    output.putStrLn (judge check check_sound M certificate).compress
    output.flush
