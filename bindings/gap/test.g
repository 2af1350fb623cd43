# GAP checks the client's answers, the output of `--format gap`, and the manual's transcript.
# Run it from the project's root: gap -q -A --quitonbreak bindings/gap/test.g
Read("bindings/gap/knap.g");

Expect := function(what, holds)
    if not holds then
        ErrorNoReturn("failed: ", what);
    fi;
end;

IsRefused := function(call)
    local caught;
    BreakOnError := false;
    caught := CALL_WITH_CATCH(call, []);
    BreakOnError := true;
    if OptionsStack <> [] then
        ResetOptionsStack();
    fi;
    return not caught[1];
end;

# One solution must hold, and the families must have exactly the solutions in a box.
Agrees := function(G, u, c, v)
    local factors, target, found, all, onFamily, point;
    factors := [[u, "x"], c, [v, "a; load \"y\""]];
    target := u^2 * c * v^3;
    found := KnapSolve(G, factors, target);
    Expect("a solution", u^found.x * c * v^found.("a; load \"y\"") = target);
    all := KnapSolutions(G, factors, target : over := "Z");
    onFamily := {point, family} -> point = family.base or (family.directions <> []
        and SolutionIntMat(family.directions, point - family.base) <> fail);
    for point in Tuples([-4 .. 6], 2) do
        Expect("all solutions", ForAny(all.families, family -> onFamily(point, family))
            = (u^point[1] * c * v^point[2] = target));
    od;
end;

F := FreeGroup("and", "f.1", "a; load \"x\"");
Agrees(F, F.1 * F.2, F.1, (F.2 * F.1)^-1);
Agrees(Subgroup(F, [F.3, F.2^2]), F.3, One(F), F.2^2);
Expect("no solution", KnapSolve(F, [[F.1, "x"]], F.1^-1) = fail);
Expect("a huge solution", KnapSolve(F, [[F.1, "x"]], F.1^(10^8)).x = 10^8);
long := Product([1 .. 3000], i -> F.1^i * F.2);
Expect("a long word", KnapSolve(F, [[long, "x"]], long^2).x = 2);
Expect("infinite order", KnapOrder(F, F.3) = infinity);

G := F / [F.1^2, F.2^3, (F.1 * F.2)^5, F.3];
Agrees(G, G.1 * G.2, G.1, G.2);
Expect("an order", KnapOrder(G, Comm(G.1, G.2)) = Order(Comm(G.1, G.2)));

S := SymmetricGroup(12);
Agrees(S, (1,2,3,4,5,6,7,8,9,10,11), (), (1,12)(2,3,4));
Expect("a permutation's order", KnapOrder(S, (1,2)(3,4,5)) = 6 and KnapOrder(S, ()) = 1);

M := Group([[1, 1], [0, 1]], [[0, -1], [1, 0]]);
Agrees(M, M.1, M.2, M.1 * M.2);
P := Group([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], [[1, 0, 0], [0, 1, 0], [1/2, 0, 1]]);
Agrees(P, P.2, P.1, P.2^P.1);
for M in [GL(3, 5), SL(2, 65537), GL(2, Integers mod 12), SL(3, Integers),
          Group([[E(5), 1], [0, 1]], [[1, 0], [Sqrt(5), 1]])] do
    Agrees(M, M.1, M.2, M.1 * M.2);
    Expect("a matrix's order", KnapOrder(M, M.1 * M.2) = Order(M.1 * M.2));
od;

B := FreeGroup(4);
B := B / List([1 .. 4], i -> B.(i)^B.(i mod 4 + 1) / B.(i)^2);
Print("Five errors are expected here.\n");
Expect("unknown", IsRefused({} -> KnapOrder(B, B.1 : timeout := 1/10)));
Expect("a field that is not prime", IsRefused({} -> KnapOrder(GL(2, 4), GL(2, 4).1)));
Expect("a stranger", IsRefused({} -> KnapOrder(F, G.1)));
Expect("a range", IsRefused({} -> KnapSolve(F, [], F.1 : over := "Z; load")));
Expect("unknown", IsRefused({} -> KnapSolve(F, [[long, "x"]], long^2 : timeout := 0)));
for seconds in [5, 2.5, 5, 1/2, 1.e-3 + 1, infinity, fail, 0.75] do
    Expect("a timeout", KnapOrder(F, F.1 : timeout := seconds) = infinity);
od;

MakeReadWriteGlobal("ERROR_OUTPUT");
# The message of a call that is refused.
Complaint := function(call)
    local text, usual, refused;
    text := "";
    usual := ERROR_OUTPUT;
    ERROR_OUTPUT := OutputTextString(text, true);
    SetPrintFormattingStatus(ERROR_OUTPUT, false);
    refused := IsRefused(call);
    ERROR_OUTPUT := usual;
    Expect("a refusal", refused);
    return text;
end;
Says := {text, part} -> PositionSublist(text, part) <> fail;
for factor in [[F.1, 2], ["x", F.1], [F.1], [F.1, "x", "y"], "x", [F.1, 'x'], [G.1, "x"], 3] do
    Expect("a factor", Says(Complaint({} -> KnapSolve(F, [F.2, factor], F.1)), "factor 2, "));
od;
Expect("no list", Says(Complaint({} -> KnapSolve(F, F.1, F.1)), "list of factors"));
Expect("a size", Says(Complaint({} -> KnapSolve(M, [[P.1, "x"]], M.1)), "factor 1, "));
Expect("no number", Says(Complaint({} -> KnapOrder(F, F.1 : timeout := "5")), "seconds"));

a := F.1;
b := F.2;
Expect("a sign", KnapSolve(F, [[a, "-x"], b, [a, "x"]], b^(a^3)) = rec(x := 3));
Expect("forms", KnapSolve(F, [[a, "2x + 1"], [b, "3*(y - x)"], [a, "4"]], a^5 * b^3 * a^4) = rec(x := 2, y := 3));
Expect("blanks", KnapSolve(F, [[a, "x"], b, [a, " x "]], a * b * a^2) = fail);
for name in ["x[1]", "x.1", "x_{1}", "n'", "α₁", "and", "g1", "x2"] do
    Expect("a name", KnapSolve(F, [[a, name]], a^2).(name) = 2);
od;
for form in ["x*y", "x y", "x^2", "x/2", "2^x", "1.5x", "−x", "x²", "2×x", "x) (y", "x +", " ", "x mod 2", "Abs(x)"] do
    Expect(form, Says(Complaint({} -> KnapSolve(F, [[a, form]], a^2)), "knap: "));
od;
sum := [[a, "x"], [a, "y"]];
Expect("where", KnapSolve(F, sum, a^5 : where := "x >= 2 and y >= 3") = rec(x := 2, y := 3));
Expect("where", KnapSolve(F, sum, a^5 : where := ["x in 2..3", "x != 2", "y <> 2"]) = fail);
Expect("minimize", KnapSolve(F, sum, a^5 : minimize := "y - x", where := "y > 0") = rec(x := 4, y := 1));
Expect("maximize", KnapSolve(F, sum, a^5 : maximize := "y") = rec(x := 0, y := 5));
Expect("conditions", KnapSolutions(F, sum, a^5 : over := "Z", where := "y >= 1").conditions
    = [rec(form := [0, 1], min := 1)]);
Expect("unbounded", Says(Complaint({} -> KnapSolve(F, sum, a : over := "Z", maximize := "y")), "unbounded"));
Expect("a stranger", Says(Complaint({} -> KnapSolve(F, sum, a : where := "x = 1 mod 3")), "\"mod\" is not"));
Expect("a slip", Says(Complaint({} -> KnapSolve(F, sum, a : Over := "Z")), "no option `Over`"));
Expect("no objective", Says(Complaint({} -> KnapSolutions(F, sum, a : minimize := "x")), "no option"));
Expect("no constraint", Says(Complaint({} -> KnapOrder(F, a : where := "x > 1")), "no option"));

for P in [DihedralGroup(48), QuaternionGroup(16), ExtraspecialGroup(125, 25), CyclicGroup(2 * 10007)] do
    Agrees(P, P.1, P.2, P.1 * P.2);
    Expect("an order", KnapOrder(P, P.1 * P.2) = Order(P.1 * P.2) and KnapOrder(P, One(P)) = 1);
    Expect("an index", KnapIndex(P, Subgroup(P, [P.2])) = Size(P) / Order(P.2));
    Expect("a conjugator", P.1^KnapConjugator(P, P.1, P.1^P.2) = P.1^P.2);
od;
Expect("it goes on", KnapOrder(G, G.2) = 3);

# What `--format gap` prints for a script, read back.
Printed := function(script)
    local text;
    text := "";
    Process(DirectoryCurrent(), GAPInfo.SystemEnvironment.KNAP, InputTextNone(),
            OutputTextString(text, true), ["--format=gap", "-e", script]);
    return List(SplitString(text, "\n"), EvalString);
end;
F := FreeGroup("a", "b'", "fi");
a := F.1;
BindGlobal("b'", F.2);
BindGlobal("fi", F.3);
Expect("--format gap", Printed(Concatenation(
    "group F = free(a, b', fi); reduce (a b'^-2)^50 fi; reduce a/a; order a; check a = a;",
    "solve a^x fi^y' = a^2; solve a^x = fi; solutions a^x = a^(2y) where y != 1;",
    "group M = matrices(t = [[1, 1/2], [0, 1]]); matrix t")) = [
    (F.1 * F.2^-2)^50 * F.3, One(F), infinity, true, rec(x := 2, ("y'") := 0), fail,
    rec(unknowns := ["x", "y"], families := [rec(base := [0, 0], directions := [[2, 1]])],
        conditions := [rec(form := rec(x := 1), min := 0), rec(form := rec(y := 1), min := 0),
                       rec(form := rec(y := 1), ("not") := 1)]),
    [[1, 1/2], [0, 1]]]);

# The lines that `prove` prints must give `true` in GAP alone, and `false` once they are spoilt.
Confirms := function(script, old, new)
    local text, lines;
    text := "";
    Process(DirectoryCurrent(), GAPInfo.SystemEnvironment.KNAP, InputTextNone(),
            OutputTextString(text, true), ["--format=gap", "-e", script]);
    lines := SplitString(ReplacedString(text, old, new), "\n");
    lines[Length(lines)] := Concatenation("CONFIRMED := ", lines[Length(lines)]);
    Read(InputTextString(JoinStringsWithSeparator(lines, "\n")));
    return ValueGlobal("CONFIRMED");
end;
for script in [
        "group F = free(a, b); prove solve a^x b^y = [a, b] over Z",
        "group F = free(a, b); prove solve (a b)^x a^y b^x = [a, b] over Z",
        "group F = free(a, b); prove solve a^(x + y) b^(2y - z) = [a, b] and a^x = a^y over Z",
        "group F = free(a, b); prove subsetsum a^2 b from a, b, a b a",
        "group F = free(a, b); slp W { W[0] -> b, W[1] -> a, W[n] -> W[n-1] W[n-2] }; prove check W[90] = W[88] W[89]",
        "group W = coxeter(a, b, c) [3, 7]; prove solve (a b c)^x = a b over Z",
        "group B = braid(4); prove knapsack s3 from s1, s2 over Z",
        "group K = <a, b | a^3 b a^-1 b^-2 a^-1 b>; prove check a b = b a",
        "group S = perm(r = (1,2,3,4,5), s = (1,2)); prove solve r^x s^y = (1,3) over Z",
        "group M = matrices(t = [[1, 1/2], [0, 1]], u = [[3, 0], [0, 1]]); prove solve t^x = u t u over Z",
        "group G = SL(3, Z); prove solve e12^x e21^y = e13 over Z"] do
    Expect(script, Confirms(script, "#", "#") = true);
    Expect("spoilt", Confirms(script, "\nw := ", "\ng := List(g, x -> ());; w := ") = false);
od;
F := FreeGroup("a", "b");
file := Filename(DirectoryTemporary(), "commutator.proof");
answer := KnapProve(F, [[F.1, "x"], [F.2, "y"]], Comm(F.1, F.2), file : over := "Z");
Expect("a proof", answer.families = [] and Size(Group(answer.quotient)) = 6 and Process(DirectoryCurrent(),
    Concatenation(GAPInfo.SystemEnvironment.KNAP, "-check"), InputTextNone(), OutputTextNone(), [file]) = 0);

answers := KnapRun("int x1 = 7; group G = free(α)\n# \"text\" \\ too\nsolutions α^x != α^x1; check 2 < 3; count x > 10^30");
Expect("a script", Length(answers) = 3 and answers[1].pieces[2].conditions[1].min = 8
    and answers[2].value and answers[3].count = "infinite");
Expect("its names stay in it", KnapSolve(F, [[F.1, "x"]], F.1^2) = rec(x := 2)
    and IsRefused(function() KnapRun("check x1 = 7"); end));
Expect("a false assertion", KnapRun("assert 1 < 2") = [] and IsRefused(function() KnapRun("assert 2 < 1"); end));

manual := StringFile("docs/clients.md");
manual := manual{[PositionSublist(manual, "```gap\n") + 7 .. Length(manual)]};
Expect("the manual", Test(InputTextString(manual{[1 .. PositionSublist(manual, "```") - 1]})));
Print("All GAP tests passed.\n");
QuitGap(0);
