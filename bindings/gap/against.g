# Seeded indices, memberships and conjugacies, against GAP's own answers. It needs the package FGA.
# Run it from the project's root: gap -q -A --quitonbreak bindings/gap/against.g
Read("bindings/gap/knap.g");
if LoadPackage("fga", false) = fail then
    ErrorNoReturn("the package FGA is missing");
fi;

SOURCE := RandomSource(IsMersenneTwister, 1);
regular := fail;
action := fail;
COUNTS := rec(index := 0, member := 0, stranger := 0, conjugate := 0, apart := 0);

Agree := function(what, holds, data)
    if not holds then
        ErrorNoReturn("knap and GAP differ on ", what, ": ", data);
    fi;
    COUNTS.(what) := COUNTS.(what) + 1;
end;

Short := function(G, length)
    local letter;
    letter := i -> Random(SOURCE, GeneratorsOfGroup(G))^Random(SOURCE, [-1, 1]);
    return Product(List([1 .. Random(SOURCE, 1, length)], letter));
end;

# The homomorphism `seen` must be injective, or have its kernel in the subgroup.
Memberships := function(G, H, seen)
    local x, word, free, isMember;
    for x in [Short(G, 6), Short(G, 6), Short(H, 4)] do
        word := KnapMember(H, x);
        isMember := seen(x) in Group(List(GeneratorsOfGroup(H), seen));
        if word = fail then
            Agree("stranger", not isMember, [H, x]);
        else
            free := List([1 .. Length(GeneratorsOfGroup(H))], i -> AssocWordByLetterRep(FamilyObj(word), [i]));
            Agree("member", isMember and seen(MappedWord(word, free, GeneratorsOfGroup(H))) = seen(x), [H, x]);
        fi;
    od;
end;

Conjugators := function(G, seen)
    local u, v, g;
    u := Short(G, 4);
    for v in [u^Short(G, 6), u^-1, u^2, Short(G, 4)] do
        g := KnapConjugator(G, u, v);
        if g = fail then
            Agree("apart", not IsConjugate(Group(List(GeneratorsOfGroup(G), seen)), seen(u), seen(v)), [G, u, v]);
        else
            Agree("conjugate", seen(u^g) = seen(v), [G, u, v]);
        fi;
    od;
end;

# Here GAP decides everything, after a faithful map.
Everything := function(G, seen)
    local H, i, index;
    for i in [1 .. 4] do
        H := SubgroupNC(G, List([1 .. Random(SOURCE, 1, 3)], j -> Short(G, 4)));
        index := Index(Group(List(GeneratorsOfGroup(G), seen)), Group(List(GeneratorsOfGroup(H), seen)));
        Agree("index", KnapIndex(G, H) = index, [G, H]);
        Memberships(G, H, seen);
        Conjugators(G, seen);
    od;
end;

Presented := function(rank, relators)
    local F;
    F := FreeGroup(["a", "b", "c", "d"]{[1 .. rank]});
    return F / ParseRelators(F, relators);
end;

for G in [FreeGroup(2), FreeGroup(3), SymmetricGroup(7), MathieuGroup(11), WreathProduct(SymmetricGroup(3),
          CyclicGroup(IsPermGroup, 4)), GL(2, 7), SL(3, 3), SL(2, 37)] do
    Everything(G, x -> x);
od;
for G in [Presented(2, "a2, b3, (ab)7, [a,b]4"), Presented(3, "a2, b2, c2, (ab)5, (bc)3, (ac)2"),
          Presented(3, "aba = bab, bcb = cbc, ac = ca, a3")] do
    regular := FactorCosetAction(G, TrivialSubgroup(G));
    Everything(G, x -> Image(regular, x));
od;

# In infinite groups, GAP finds subgroups of low index. Their action shows any wrong word or refusal.
for G in [Presented(2, "a2, b3, (ab)7"), Presented(2, "a3bAB2Ab"), Presented(2, "Ba2bA3"),
          Presented(2, "[[a,b],a], [[a,b],b]"), Presented(2, "[a,b]2"), Presented(2, "a2, b3"),
          Presented(3, "aba = bab, bcb = cbc, ac = ca"), Presented(3, "[a,b], [b,c]")] do
    bound := 4;
    while Length(LowIndexSubgroupsFpGroup(G, bound)) < 4 do
        bound := bound + 1;
    od;
    for i in [1 .. 3] do
        H := Random(SOURCE, LowIndexSubgroupsFpGroup(G, bound));
        action := FactorCosetAction(G, H);
        Agree("index", KnapIndex(G, H) = Index(G, H), [G, H]);
        Memberships(G, H, x -> Image(action, x));
        u := Short(G, 4);
        v := u^Short(G, 5);
        g := KnapConjugator(G, u, v);
        Agree("conjugate", g <> fail and Image(action, u^g) = Image(action, v), [G, u, v]);
    od;
od;
if ForAny(RecNames(COUNTS), what -> COUNTS.(what) < 30) then
    ErrorNoReturn("some kind of answer is too rare: ", COUNTS);
fi;
Print(COUNTS, "\nAll GAP tests passed.\n");
QuitGap(0);
