% One answer set for each k-degenerate subgraph. Give edge(U,V) facts, and the constants
% n (vertices are 0..n-1), k, and variant (induced or edges).
vertex(0..n-1).
arc(U,V) :- edge(U,V).
arc(V,U) :- edge(U,V).
degree(U,D) :- vertex(U), D = #count { V : arc(U,V) }.

{ in(U) } :- vertex(U), variant = induced.
gone(U) :- vertex(U), not in(U), variant = induced.
cleared(U,V) :- arc(U,V), gone(V).

{ in(U,V) } :- edge(U,V), variant = edges.
cleared(U,V) :- edge(U,V), not in(U,V), variant = edges.
cleared(V,U) :- edge(U,V), not in(U,V), variant = edges.

% Peeling is a least fixed point, so no solution has two answer sets.
gone(U) :- degree(U,D), D-k { cleared(U,V) : arc(U,V) }.
:- vertex(U), not gone(U).

#show.
