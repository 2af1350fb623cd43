# Exponent equations from GAP, answered by the knap program. See docs/clients.md.
#
# No name of the user's reaches a script: generators become g1, g2, ... and unknowns x1, x2, ...

# The program is the one that the environment variable KNAP names, or else the one on the path.
KNAP := rec(stream := fail, busy := false, declared := "", flags := []);

KNAP.Stop := function()
    if KNAP.stream <> fail then
        CloseStream(KNAP.stream);
    fi;
    KNAP.stream := fail;
    KNAP.busy := false;
    KNAP.declared := "";
end;

# The records up to the empty line that ends a reply.
KNAP.Replies := function()
    local replies, line, piece;
    replies := [];
    line := "";
    while line <> "\n" do
        if EndsWith(line, "\n") then
            Add(replies, EvalString(line));
            line := "";
        fi;
        piece := ReadLine(KNAP.stream);
        if piece = fail then
            KNAP.Stop();
            ErrorNoReturn("knap: the program has ended");
        fi;
        Append(line, piece);
    od;
    return replies;
end;

# A call that Ctrl-C has left unfinished is ended by the next one.
KNAP.Start := function(timeout)
    local program, flags;
    flags := ["--coprocess", "--format=gap"];
    if IsRat(timeout) then
        timeout := Float(timeout);
    fi;
    if IsFloat(timeout) and timeout >= 0. then
        if timeout < 1.e15 then
            Add(flags, Concatenation("--timeout=", String(timeout)));
        fi;
    elif not (IsIdenticalObj(timeout, fail) or IsIdenticalObj(timeout, infinity)) then
        ErrorNoReturn("knap: the option `timeout` is a number of seconds, and not negative");
    fi;
    if KNAP.busy or flags <> KNAP.flags
            or (KNAP.stream <> fail and IsEndOfStream(KNAP.stream)) then
        KNAP.Stop();
    fi;
    if KNAP.stream <> fail then
        return;
    fi;
    if IsBound(GAPInfo.SystemEnvironment.KNAP) then
        program := GAPInfo.SystemEnvironment.KNAP;
    else
        program := Filename(DirectoriesSystemPrograms(), "knap");
    fi;
    if program = fail or IsExecutableFile(program) <> true then
        ErrorNoReturn("knap: the program is not on the path, and KNAP does not name it");
    fi;
    KNAP.flags := flags;
    KNAP.busy := true;
    KNAP.stream := InputOutputLocalProcess(DirectoryCurrent(), program, flags);
    KNAP.Replies();
    KNAP.busy := false;
end;

KNAP.Names := {letter, count} -> List([1 .. count], i -> Concatenation(letter, String(i)));

# Ignoring an option would change the question, so only the listed ones are allowed.
KNAP.AllowOptions := function(allowed)
    local option;
    if OptionsStack = [] then
        return;
    fi;
    allowed := Concatenation(allowed, ["over", "timeout"]);
    for option in Difference(RecNames(Last(OptionsStack)), allowed) do
        if ValueOption(option) <> fail then
            ErrorNoReturn("knap: this function has no option `", option, "`; it takes ",
                          JoinStringsWithSeparator(allowed, ", "));
        fi;
    od;
end;

# The answer to a query in a group. An answer that is unknown is an error, and never `fail`.
# An error calls x1, x2, ... by the names in `unknowns`.
KNAP.Ask := function(group, query, unknowns)
    local text, replies, reply, i;
    KNAP.Start(ValueOption("timeout"));
    text := Concatenation("use G; ", query);
    if group <> KNAP.declared then
        text := Concatenation("group G = ", group, "; ", query);
    fi;
    KNAP.busy := true;
    KNAP.declared := "";
    WriteAll(KNAP.stream, Concatenation("\"", text, "\"\n"));
    replies := KNAP.Replies();
    KNAP.busy := false;
    reply := replies[Length(replies)];
    if IsBound(reply.error) then
        text := Concatenation(reply.error, ": ", reply.detail);
        for i in [1 .. Length(unknowns)] do
            text := ReplacedString(text, Concatenation("`x", String(i), "`"),
                                   Concatenation("\"", unknowns[i], "\""));
        od;
        ErrorNoReturn("knap: ", text);
    fi;
    KNAP.declared := group;
    if IsBound(reply.reason) then
        ErrorNoReturn("knap: the answer is unknown: ", reply.reason);
    fi;
    return reply;
end;

KNAP.Word := function(element)
    local syllables, power;
    syllables := ExtRepOfObj(element);
    power := i -> Concatenation("g", String(syllables[i]), "^", String(syllables[i + 1]));
    return Concatenation(
        "(1 ", JoinStringsWithSeparator(List([1, 3 .. Length(syllables) - 1], power), " "), ")");
end;

# Whether it is of the same kind as the group's elements. It need not lie in the group.
KNAP.IsElement := {G, x} -> IsIdenticalObj(FamilyObj(x), FamilyObj(One(G)))
    and (not IsList(x) or (IsMatrix(x) and DimensionsMat(x) = DimensionsMat(One(G))));

# The pc presentation of all of the family, with a word for each element.
KNAP.PcPresentation := function(pcgs, elements)
    local names, word, relations, i, j;
    names := KNAP.Names("g", Length(pcgs));
    word := x -> Concatenation("(1 ", JoinStringsWithSeparator(ListN(
        names, ExponentsOfPcElement(pcgs, x), {g, n} -> Concatenation(g, "^", String(n))), " "), ")");
    relations := [];
    for i in [1 .. Length(pcgs)] do
        Add(relations, Concatenation(names[i], "^", String(RelativeOrders(pcgs)[i]), " = ",
                                     word(pcgs[i]^RelativeOrders(pcgs)[i])));
        for j in [i + 1 .. Length(pcgs)] do
            Add(relations, Concatenation(names[j], "^", names[i], " = ", word(pcgs[j]^pcgs[i])));
        od;
    od;
    return rec(words := List(elements, word), group := Concatenation(
        "<", JoinStringsWithSeparator(names), " | ", JoinStringsWithSeparator(relations), ">"));
end;

# A construction that holds the elements, and a word for each. Permutations and matrices are
# generators themselves, since the group that they generate has the same equations.
KNAP.Convert := function(G, elements)
    local map, whole, relators, names, keyword, written, suffix;
    if not IsGroup(G) then
        ErrorNoReturn("knap: the first argument must be a group");
    fi;
    if not ForAll(elements, x -> KNAP.IsElement(G, x)) then
        ErrorNoReturn("knap: an element does not lie in the group");
    fi;
    # An element of large order would need too many points.
    if IsPcGroup(G) and ForAny(Concatenation(elements, FamilyPcgs(G)), x -> Order(x) > 10^4) then
        return KNAP.PcPresentation(FamilyPcgs(G), elements);
    elif IsPcGroup(G) then
        map := IsomorphismPermGroup(GroupByGenerators(elements, One(G)));
        return KNAP.Convert(Range(map), List(elements, x -> ImagesRepresentative(map, x)));
    fi;
    written := elements;
    suffix := "";
    if IsSubgroupFpGroup(G) then
        whole := FamilyObj(G)!.wholeGroup;
        names := KNAP.Names("g", Length(GeneratorsOfGroup(whole)));
        relators := List(RelatorsOfFpGroup(whole), KNAP.Word);
        return rec(words := List(elements, KNAP.Word), group := Concatenation(
            "<", JoinStringsWithSeparator(names), " | ", JoinStringsWithSeparator(relators), ">"));
    elif IsPermGroup(G) then
        keyword := "perm(";
    elif IsMatrixGroup(G) and ForAll(Flat(elements), IsCyc) then
        keyword := "matrices(";
    elif IsMatrixGroup(G) and ForAll(Flat(elements),
            x -> IsZmodnZObj(x) or (IsFFE(x) and DegreeFFE(x) = 1)) then
        keyword := "matrices(";
        written := List(elements, x -> List(x, row -> List(row, Int)));
        suffix := Concatenation(" mod ", String(Characteristic(One(G)[1][1])));
    else
        ErrorNoReturn("knap: the group must be free, finitely presented, a pc group, or one of permutations ",
                      "or of matrices over the cyclotomics or the integers modulo n");
    fi;
    names := KNAP.Names("g", Length(elements));
    relators := ListN(names, written, {name, x} -> Concatenation(name, " = ", String(x)));
    return rec(words := names,
        group := Concatenation(keyword, JoinStringsWithSeparator(relators), ")", suffix));
end;

KNAP.IsNameCharacter := c -> IsAlphaChar(c) or IsDigitChar(c) or c in "_'@";

# The length of the character of a name at the start of some UTF-8 text, or 0 if there is none.
# Besides ASCII these are the letters from U+0100 to U+07FF, and subscript digits.
KNAP.NameCharacter := function(text)
    local bytes;
    bytes := List(text{[1 .. Minimum(3, Length(text))]}, IntChar);
    if bytes = [] then
        return 0;
    elif KNAP.IsNameCharacter(text[1]) then
        return 1;
    elif Length(bytes) > 1 and bytes[1] in [195 .. 223] and not bytes[1] in [202, 203]
            and not bytes{[1, 2]} in [[195, 151], [195, 183]] then
        return 2;
    elif Length(bytes) = 3 and bytes{[1, 2]} = [226, 130] and bytes[3] in [128 .. 137] then
        return 3;
    fi;
    return 0;
end;

# A string cut into names, numbers and single other bytes, without its blanks.
KNAP.Tokens := function(text)
    local tokens, length, step;
    tokens := [];
    while text <> "" do
        length := 0;
        if IsDigitChar(text[1]) then
            step := rest -> Number([rest], x -> x <> "" and IsDigitChar(x[1]));
        else
            step := KNAP.NameCharacter;
        fi;
        while step(text{[length + 1 .. Length(text)]}) > 0 do
            length := length + step(text{[length + 1 .. Length(text)]});
        od;
        length := Maximum(length, 1);
        if not text[1] in " \t\n\r" then
            Add(tokens, text{[1 .. length]});
        fi;
        text := text{[length + 1 .. Length(text)]};
    od;
    return tokens;
end;

KNAP.IsName := token -> KNAP.NameCharacter(token) > 0 and not IsDigitChar(token[1]);

# The tokens of an exponent. A string such as "x[1]" or "x.1" is one name: it starts as a name does,
# and has other signs, but none of arithmetic.
KNAP.ExponentTokens := function(text)
    local tokens, signs;
    tokens := KNAP.Tokens(text);
    signs := Filtered(tokens, token -> KNAP.NameCharacter(token) = 0);
    if signs <> [] and KNAP.IsName(tokens[1])
            and ForAll(signs, sign -> IntChar(sign[1]) < 128 and not sign[1] in "+-*/^()!%<=>") then
        return [text];
    fi;
    return tokens;
end;

# The tokens of a form or a constraint as knap's text, with x1, x2, ... for the unknowns.
KNAP.Arithmetic := function(tokens, unknowns, signs, keywords)
    local text, depth, token;
    text := "";
    depth := 0;
    for token in tokens do
        depth := depth + Number([token], x -> x = "(") - Number([token], x -> x = ")");
        if token in unknowns then
            Append(text, Concatenation(" x", String(Position(unknowns, token)), " "));
        elif token in keywords or IsDigitChar(token[1]) then
            Append(text, Concatenation(" ", token, " "));
        elif KNAP.IsName(token) then
            ErrorNoReturn("knap: \"", token, "\" is not an unknown of the equation");
        elif token[1] in signs and depth >= 0 then
            Append(text, token);
        else
            depth := -1;
            break;
        fi;
    od;
    if depth <> 0 or tokens = [] or Last(tokens)[1] in "+-*/^<=>," then
        ErrorNoReturn("knap: \"", JoinStringsWithSeparator(tokens, " "), "\" cannot be read; write ",
                      "forms such as \"2*x - y + 1\", and constraints such as \"x >= 1\"");
    fi;
    return text;
end;

# What follows the equation: the options `over`, `where`, `minimize` and `maximize`.
KNAP.Conditions := function(unknowns)
    local over, text, where, goals;
    over := ValueOption("over");
    if over = fail then
        over := "N";
    elif not over in ["N", "Z"] then
        ErrorNoReturn("knap: the option `over` is \"N\" or \"Z\"");
    fi;
    text := Concatenation(" over ", over);
    where := ValueOption("where");
    if where <> fail and where <> [] then
        if IsString(where) then
            where := [where];
        elif not (IsDenseList(where) and ForAll(where, IsString)) then
            ErrorNoReturn("knap: the option `where` is a string such as \"x >= 1\", or a list of them");
        fi;
        where := List(where, constraint -> KNAP.Arithmetic(
            KNAP.Tokens(constraint), unknowns, "+-*/^()<=>!,.", ["and", "in", "N", "Z"]));
        Append(text, Concatenation(" where ", JoinStringsWithSeparator(where)));
    fi;
    goals := Filtered(["minimize", "maximize"], goal -> ValueOption(goal) <> fail);
    if Length(goals) = 2 then
        ErrorNoReturn("knap: give the option `minimize` or `maximize`, but not both");
    elif goals <> [] and not IsString(ValueOption(goals[1])) then
        ErrorNoReturn("knap: the option `", goals[1], "` is a string such as \"x + y\"");
    elif goals <> [] then
        Append(text, Concatenation(" ", goals[1], " ",
            KNAP.Arithmetic(KNAP.ExponentTokens(ValueOption(goals[1])), unknowns, "+-*/^()", [])));
    fi;
    return text;
end;

# Asks about `factors = target`. A factor is an element, or [element, "an affine form"].
KNAP.Problem := function(query, G, factors, target, ending)
    local isPower, unknowns, converted, text, i, reply;
    isPower := x -> IsDenseList(x) and Length(x) = 2 and KNAP.IsElement(G, x[1])
        and IsString(x[2]) and x[2] <> "";
    if not IsGroup(G) then
        ErrorNoReturn("knap: the first argument must be a group");
    elif not IsDenseList(factors) or KNAP.IsElement(G, factors) then
        ErrorNoReturn("knap: the second argument must be a list of factors");
    elif not KNAP.IsElement(G, target) then
        ErrorNoReturn("knap: the target, ", target, ", is not an element of the group");
    fi;
    i := PositionProperty(factors, x -> not (isPower(x) or KNAP.IsElement(G, x)));
    if i <> fail then
        ErrorNoReturn("knap: factor ", i, ", ", factors[i], ", is neither an element of the group ",
                      "nor a pair such as [element, \"x\"]");
    fi;
    unknowns := Concatenation(List(Filtered(factors, isPower), x -> KNAP.ExponentTokens(x[2])));
    unknowns := DuplicateFreeList(Filtered(unknowns, KNAP.IsName));
    converted := List(factors, function(x) if isPower(x) then return x[1]; fi; return x; end);
    converted := KNAP.Convert(G, Concatenation(converted, [target]));
    text := Concatenation(query, " 1");
    for i in [1 .. Length(factors)] do
        Append(text, Concatenation(" ", converted.words[i]));
        if isPower(factors[i]) then
            Append(text, Concatenation("^(",
                KNAP.Arithmetic(KNAP.ExponentTokens(factors[i][2]), unknowns, "+-*/^()", []), ")"));
        fi;
    od;
    Append(text, Concatenation(" = ", Last(converted.words), KNAP.Conditions(unknowns), ending));
    reply := KNAP.Ask(converted.group, text, unknowns);
    reply.unknowns := unknowns;
    return reply;
end;

# The values of x1, x2, ... in a record of a reply, in that order. One that is left out is 0.
KNAP.Vector := {values, count} -> List(KNAP.Names("x", count), function(name)
    if IsBound(values.(name)) then
        return Int(values.(name));
    fi;
    return 0;
end);

# One solution, as a record with a field for each unknown, or `fail` if there is none.
KnapSolve := function(G, factors, target)
    local reply, values, solution, i;
    KNAP.AllowOptions(["where", "minimize", "maximize"]);
    reply := KNAP.Problem("solve", G, factors, target, "");
    if reply.status = "unsat" then
        return fail;
    elif IsBound(reply.objective) and reply.objective = "unbounded" then
        ErrorNoReturn("knap: the objective is unbounded, so no solution is optimal");
    fi;
    values := KNAP.Vector(reply.solution, Length(reply.unknowns));
    solution := rec();
    for i in [1 .. Length(values)] do
        solution.(reply.unknowns[i]) := values[i];
    od;
    return solution;
end;

KNAP.Families := function(reply)
    local answer;
    answer := rec(unknowns := reply.unknowns, families := List(reply.families,
        family -> rec(base := List(family.base, Int),
                      directions := List(family.directions, row -> List(row, Int)))));
    if ValueOption("where") <> fail then
        answer.conditions := List(reply.conditions, function(given)
            local condition, bound;
            condition := rec(form := KNAP.Vector(given.form, Length(reply.unknowns)));
            for bound in Difference(RecNames(given), ["form"]) do
                condition.(bound) := Int(given.(bound));
            od;
            return condition;
        end);
    fi;
    return answer;
end;

# All solutions. Each family is a base plus all integer combinations of some directions. The
# solutions are its points that meet the `conditions`, or over N those without a negative entry.
KnapSolutions := function(G, factors, target)
    KNAP.AllowOptions(["where"]);
    return KNAP.Families(KNAP.Problem("solutions", G, factors, target, ""));
end;

# The same, with a proof in a file that nothing is missing. In a finitely presented group, `quotient`
# may hold the generators' images in a permutation group that has no solution.
KnapProve := function(G, factors, target, file)
    local reply, answer;
    KNAP.AllowOptions(["where"]);
    if not IsString(file) or ForAny(file, c -> c in "\"\\" or IntChar(c) < 32) then
        ErrorNoReturn("knap: the file's name must be a string without quotes or backslashes");
    fi;
    reply := KNAP.Problem("prove solutions", G, factors, target, Concatenation(" to \\\"", file, "\\\""));
    answer := KNAP.Families(reply);
    if IsBound(reply.quotient) and IsSubgroupFpGroup(G) then
        answer.quotient := List(KNAP.Names("g", Length(RecNames(reply.quotient))),
                                g -> PermList(reply.quotient.(g)));
    fi;
    return answer;
end;

KNAP.Number := function(reply)
    if reply.value = "infinite" then
        return infinity;
    fi;
    return Int(reply.value);
end;

# The order of an element, which may be `infinity`.
KnapOrder := function(G, element)
    local converted;
    KNAP.AllowOptions([]);
    converted := KNAP.Convert(G, [element]);
    return KNAP.Number(KNAP.Ask(converted.group, Concatenation("order (", converted.words[1], ")"), []));
end;

# Declares a subgroup on these words, whose generators are the letter with 1, 2, ...
KNAP.Subgroup := function(name, letter, words)
    local named;
    named := ListN(KNAP.Names(letter, Length(words)), words, {g, x} -> Concatenation(g, " = ", x));
    return Concatenation("group ", name, " = subgroup(G) { ", JoinStringsWithSeparator(named), " }; ");
end;

# The word of a reply, with these values for its generators. It is `fail` if there is none.
KNAP.Evaluated := function(reply, letter, values, one)
    local i;
    if reply.status = "unsat" then
        return fail;
    elif reply.abridged then
        ErrorNoReturn("knap: the word is too long to print");
    elif reply.word = "1" then
        return one;
    fi;
    KNAP.values := rec();
    for i in [1 .. Length(values)] do
        KNAP.values.(Concatenation("g", String(i))) := values[i];
    od;
    return EvalString(ReplacedString(ReplacedString(reply.word, " ", "*"), letter, "KNAP.values.g"));
end;

# The index of a subgroup, which may be `infinity`.
KnapIndex := function(G, H)
    local inner, converted, query;
    KNAP.AllowOptions([]);
    inner := Length(GeneratorsOfGroup(H));
    converted := KNAP.Convert(G, Concatenation(GeneratorsOfGroup(H), GeneratorsOfGroup(G), [One(G)]));
    query := KNAP.Subgroup("H", "h", converted.words{[1 .. inner]});
    if IsFpGroup(G) then
        Append(query, "index H");
    else
        Append(query, KNAP.Subgroup("K", "k", converted.words{[inner + 1 .. Length(converted.words)]}));
        Append(query, "index H in K");
    fi;
    return KNAP.Number(KNAP.Ask(converted.group, query, []));
end;

# An element as a word in the free group on the generators of `H`, or `fail` if it is no member.
KnapMember := function(H, element)
    local free, converted, query;
    KNAP.AllowOptions([]);
    free := FreeGroup(Length(GeneratorsOfGroup(H)));
    converted := KNAP.Convert(H, Concatenation(GeneratorsOfGroup(H), [element]));
    query := Remove(converted.words);
    query := Concatenation(KNAP.Subgroup("H", "h", converted.words), "use G; member ", query, " in H");
    return KNAP.Evaluated(KNAP.Ask(converted.group, query, []), "h", GeneratorsOfGroup(free), One(free));
end;

# An element `g` of the group with `u^g = v`, or `fail` if there is none.
KnapConjugator := function(G, u, v)
    local converted, words, query;
    KNAP.AllowOptions([]);
    if IsFpGroup(G) then
        converted := KNAP.Convert(G, [u, v]);
        words := converted.words;
        query := "";
    else
        words := List([u, v], x -> KnapMember(G, x));
        if fail in words then
            ErrorNoReturn("knap: an element does not lie in the group");
        fi;
        words := List(words, KNAP.Word);
        converted := KNAP.Convert(G, Concatenation(GeneratorsOfGroup(G), [One(G)]));
        query := KNAP.Subgroup("K", "g", converted.words{[1 .. Length(converted.words) - 1]});
    fi;
    query := Concatenation(query, "conjugate ", words[1], " to ", words[2]);
    return KNAP.Evaluated(KNAP.Ask(converted.group, query, []), "g", GeneratorsOfGroup(G), One(G));
end;

# Some part of a record, with the integers that are strings there as integers.
KNAP.WithIntegers := function(value)
    local name;
    if IsRecord(value) then
        for name in RecNames(value) do
            value.(name) := KNAP.WithIntegers(value.(name));
        od;
    elif IsString(value) and value <> "" and Int(value) <> fail then
        return Int(value);
    elif IsList(value) and not IsString(value) then
        return List(value, KNAP.WithIntegers);
    fi;
    return value;
end;

# Runs a script by itself, and gives a record for each answer, with the fields of its JSON.
KnapRun := function(script)
    local escaped, replies, reply, name;
    KNAP.AllowOptions([]);
    if not IsString(script) then
        ErrorNoReturn("knap: a script is a string");
    elif ValueOption("over") <> fail then
        ErrorNoReturn("knap: a script says `over` itself");
    fi;
    escaped := function(c)
        if c in "\"\\" or IntChar(c) < 32 or IntChar(c) = 127 then
            return Concatenation("\\u", HexStringInt(2^16 + IntChar(c)){[2 .. 5]});
        fi;
        return [c];
    end;
    # Its definitions must not meet those of the other functions.
    KNAP.Stop();
    KNAP.Start(ValueOption("timeout"));
    KNAP.busy := true;
    WriteAll(KNAP.stream, Concatenation("\"", Concatenation(List(script, escaped)), "\"\n"));
    replies := KNAP.Replies();
    KNAP.Stop();
    for reply in replies do
        if IsBound(reply.error) then
            ErrorNoReturn("knap: line ", reply.line, ": ", reply.error, ": ", reply.detail);
        fi;
        for name in Intersection(RecNames(reply), ["solution", "objective", "families", "pieces",
                                 "found", "conditions", "sets", "count", "value"]) do
            reply.(name) := KNAP.WithIntegers(reply.(name));
        od;
    od;
    return Filtered(replies, reply -> IsBound(reply.query));
end;
