% The rules of languages/lama/natural for SWI-Prolog, one for one, on the term that `denota emit core` prints.
% Input, `string` and the shape patterns are left out, since no program here has them.
%
%   swipl -O natural.pl PROGRAM.term
%
% The expression is the first argument, for indexing. Rules that begin with the same premise are one clause with an
% if-then-else, so no choice point is left and nothing is evaluated twice.
:- use_module(library(assoc)).
:- initialization(main, main).

main([File]) :-
    read_file_to_terms(File, ['Program'(S)], []),
    empty_assoc(M),
    $(scope(S, c([], M, 0), _, _)).  % An error if a choice point is left.

evals([], C, C, []).
evals([E|Es], C, C2, [V|Vs]) :- eval(E, C, C1, V), evals(Es, C1, C2, Vs).

% Expressions

eval('Const'(Z), C, C, Z).
eval('Var'(X), C, C, V) :- C = c(S, _, _), value(S, X, V).
eval('Ref'(X), C, C, ref(X)).
eval('Skip', C, C, none).
eval('Bottom', C, C, 0).
eval('Binop'(L, Op, R), C, C1, Z) :- evals([L, R], C, C1, [W, V]), binop(Op, W, V, Z).
eval('Assign'(L, R), C, C2, V) :- evals([L, R], C, C1, [Place, V]), assign(Place, V, C1, C2).
eval('Ignore'(E), C, C1, none) :- eval(E, C, C1, _).
eval('Write'(E), C, C1, none) :- eval(E, C, C1, V), integer(V), writeln(V).

% Control

eval('Seq'(S1, S2), C, C2, V) :- eval(S1, C, C1, _), eval(S2, C1, C2, V).
eval('If'(E, S1, S2), C, C2, V) :-
    eval(E, C, C1, N),
    (   N \== 0
    ->  eval(S1, C1, C2, V)
    ;   eval(S2, C1, C2, V)
    ).
eval('While'(E, S), C, C3, V) :-
    eval(E, C, C1, N),
    (   N \== 0
    ->  eval(S, C1, C2, _),
        eval('While'(E, S), C2, C3, V)
    ;   C3 = C1,
        V = none
    ).
eval('Repeat'(S, E), C, C1, V) :- eval('Seq'(S, 'While'('Binop'(E, ==, 'Const'(0)), S)), C, C1, V).

% Scopes and functions

eval('LocalScope'(S), C, C1, V) :- scope(S, C, C1, V).
eval('Call'(F, Es), C, c(S5, M4, L4), W) :-
    C = c(S, _, _),
    value(S, F, fun(Xs, E)),
    evals(Es, C, c(S1, M1, L1), Vs),
    last(S1, Global),
    empty_assoc(Empty),
    add_names(Xs, Vs, c([Empty, Global], M1, L1), C3),
    eval(E, C3, c(S4, M4, L4), W),
    last(S4, Global4),
    with_global(S1, Global4, S5).

% Arrays and S-expressions

eval('Array'(Es), C, C2, V) :- evals(Es, C, C1, Vs), allocate(array, Vs, C1, C2, V).
eval('Sexp'(Tag, Es), C, C2, V) :- evals(Es, C, C1, Vs), allocate(sexp(Tag), Vs, C1, C2, V).
eval('String'(Es), C, C2, V) :- evals(Es, C, C1, Vs), allocate(string, Vs, C1, C2, V).
eval('MakeArray'(E), C, C2, V) :- eval(E, C, C1, N), zeros(N, Vs), allocate(array, Vs, C1, C2, V).
eval('Elem'(E, J), C, C1, V) :- evals([E, J], C, C1, [loc(L), I]), C1 = c(_, M, _), element(M, L, I, V).
eval('ElemRef'(E, J), C, C1, cell(L, I)) :- evals([E, J], C, C1, [loc(L), I]), integer(I).
eval('Length'(E), C, C1, N) :- eval(E, C, C1, loc(L)), C1 = c(_, M, _), get_assoc(L, M, block(_, N, _)).

eval('Case'(E, Bs), C, C2, W) :- eval(E, C, C1, V), branches(Bs, V, C1, C2, W).

assign(ref(X), V, c(S, M, L), c(S1, M, L)) :- assigned(S, X, V, S1).
assign(cell(A, I), V, c(S, M, L), c(S, M1, L)) :-
    get_assoc(A, M, block(Kind, N, F), M1, block(Kind, N, F1)),
    get_assoc(I, F, _, F1, V).

scope('Scope'(Ds, E), C, C3, V) :- enter_scope(C, C0), defs(Ds, C0, C1), eval(E, C1, C2, V), leave_scope(C2, C3).

defs([], C, C).
defs([D|Ds], C, C2) :- def(D, C, C1), defs(Ds, C1, C2).

def('Variable'(X), C, C1) :- add_name(X, 0, C, C1).
def('Function'(F, Xs, E), C, C1) :- add_name(F, fun(Xs, E), C, C1).

% Pattern matching

branches(['Branch'(P, E)|Bs], V, C, C3, W) :-
    C = c(_, M, _),
    (   match(P, M, V)
    ->  enter_scope(C, C0),
        bind(P, V, C0, C1),
        eval(E, C1, C2, W),
        leave_scope(C2, C3)
    ;   branches(Bs, V, C, C3, W)
    ).

match('Wildcard', _, _).
match('IsInt'(N), _, N).
match('Named'(_, P), M, V) :- match(P, M, V).
match('IsArray'(Ps), M, loc(L)) :- match_block(M, array, Ps, L).
match('IsString'(Ps), M, loc(L)) :- match_block(M, string, Ps, L).
match('IsSexp'(Tag, Ps), M, loc(L)) :- match_block(M, sexp(Tag), Ps, L).

match_block(M, Kind, Ps, L) :-
    get_assoc(L, M, block(Kind, N, F)),
    length(Ps, N),
    assoc_to_values(F, Vs),
    match_each(Ps, Vs, M).

match_each([], [], _).
match_each([P|Ps], [V|Vs], M) :- match(P, M, V), match_each(Ps, Vs, M).

bind('Wildcard', _, C, C).
bind('IsInt'(_), _, C, C).
bind('Named'(X, P), V, C, C2) :- add_name(X, V, C, C1), bind(P, V, C1, C2).
bind('IsArray'(Ps), V, C, C1) :- bind_parts(Ps, V, 0, C, C1).
bind('IsString'(Ps), V, C, C1) :- bind_parts(Ps, V, 0, C, C1).
bind('IsSexp'(_, Ps), V, C, C1) :- bind_parts(Ps, V, 0, C, C1).

bind_parts([], _, _, C, C).
bind_parts([P|Ps], loc(L), I, C, C2) :-
    C = c(_, M, _),
    element(M, L, I, V),
    bind(P, V, C, C1),
    J is I + 1,
    bind_parts(Ps, loc(L), J, C1, C2).

% States

value([S|Ss], X, V) :- ( get_assoc(X, S, Found) -> V = Found ; value(Ss, X, V) ).

assigned([S|Ss], X, V, New) :-
    (   get_assoc(X, S, _)
    ->  put_assoc(X, S, V, S1),
        New = [S1|Ss]
    ;   New = [S|Ss1],
        assigned(Ss, X, V, Ss1)
    ).

enter_scope(c(S, M, L), c([Empty|S], M, L)) :- empty_assoc(Empty).
leave_scope(c([_|S], M, L), c(S, M, L)).

add_name(X, V, c([S|Ss], M, L), c([S1|Ss], M, L)) :- put_assoc(X, S, V, S1).

add_names([], [], C, C).
add_names([X|Xs], [V|Vs], C, C2) :- add_name(X, V, C, C1), add_names(Xs, Vs, C1, C2).

with_global([_], G, New) :- !, New = [G].
with_global([S|Ss], G, [S|Ss1]) :- with_global(Ss, G, Ss1).

% Values and memory

binop(+, X, Y, Z) :- Z is X + Y.
binop(-, X, Y, Z) :- Z is X - Y.
binop(*, X, Y, Z) :- Z is X * Y.
binop(/, X, Y, Z) :- Z is X // Y.
binop('%', X, Y, Z) :- Z is X rem Y.
binop(<, X, Y, Z) :- ( X < Y -> Z = 1 ; Z = 0 ).
binop(>, X, Y, Z) :- ( X > Y -> Z = 1 ; Z = 0 ).
binop(<=, X, Y, Z) :- ( X =< Y -> Z = 1 ; Z = 0 ).
binop(>=, X, Y, Z) :- ( X >= Y -> Z = 1 ; Z = 0 ).
binop(==, X, Y, Z) :- ( X == Y -> Z = 1 ; Z = 0 ).
binop('!=', X, Y, Z) :- ( X == Y -> Z = 0 ; Z = 1 ).
binop(&&, X, Y, Z) :- ( X \== 0, Y \== 0 -> Z = 1 ; Z = 0 ).
binop('!!', X, Y, Z) :- ( X == 0, Y == 0 -> Z = 0 ; Z = 1 ).

allocate(Kind, Vs, c(S, M, L), c(S, M1, L1), loc(L)) :-
    indexed(Vs, 0, N, Pairs),
    ord_list_to_assoc(Pairs, F),
    put_assoc(L, M, block(Kind, N, F), M1),
    L1 is L + 1.

indexed([], N, N, []).
indexed([V|Vs], I, N, [I-V|Pairs]) :- J is I + 1, indexed(Vs, J, N, Pairs).

zeros(N, Vs) :- length(Vs, N), maplist(=(0), Vs).

element(M, L, I, V) :- get_assoc(L, M, block(_, _, F)), get_assoc(I, F, V).
