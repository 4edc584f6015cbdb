# What each lecture's slides take from each chapter. They come in the chapter's own order.
#   case, summary             the chapter's opening case with its aims, and its summary
#   figures, predictions      all of them; or "first figure", "first prediction"
#   any other words           the statement with that title, or "proof of" it
# A statement or figure that is named here and is not in the chapter fails the build.
"1":
  title: Lotteries and efficiency
  assignments: [case, figures, predictions, summary, Market, Matching, Serial dictatorship,
    Lottery and random assignment, Hall's theorem, Birkhoff–von Neumann]
  efficiency: [case, figures, predictions, summary, Pareto efficiency, Queues are efficient,
    Stochastic dominance, Ordinal efficiency, Waste and trading cycles, Waste and cycles,
    Eating, Eating is efficient]
"2":
  title: Priorities and fairness
  priorities: [case, figures, predictions, summary, Random priority, Rank distribution,
    Dominance between agents, A sure lead dominates, Random serial dictatorship]
  fairness: [case, figures, predictions, summary, Stochastic envy-freeness,
    Likelihood envy-freeness, SEF without LEF, LEF without SEF, 1-LEF, Ranked proportionality,
    Guarantees of RSD]
"3":
  title: Can we have it all?
  impossibility: [case, figures, predictions, summary, Forced zeros, OE and LEF conflict,
    SEF and LEF conflict, "OE, 1-LEF and PROP conflict"]
"4":
  title: Two rules
  cycle-elimination: [case, figures, predictions, summary, Layers, Layers respect dominance,
    Cycle Elimination, Guarantees of Cycle Elimination, Other layers]
  unit-time-eating: [case, figures, predictions, summary, Unit-Time Eating, Closing time,
    Guarantees of Unit-Time Eating, The two extremes]
"5":
  title: Choosing a rule
  map: [case, figures, predictions, summary, "SEF, 1-LEF and PROP conflict", The complete map,
    A three-agent conflict, Certificates]
  choosing: [case, figures, predictions, summary, Strategyproofness, No lie pays under RSD,
    Swapping neighbours, "Fair, efficient, truthful: choose two"]
"6":
  title: Bias and admission
  bias: [case, figures, predictions, summary, Bias models, The posterior,
    Larger scores dominate]
  admission: [case, figures, predictions, summary, Four baselines]
"7":
  title: Ties and a real market
  ties: [case, figures, predictions, summary, Tiers and top sets, Eating with ties,
    Closing is safe, Eating with ties is efficient, The guarantees survive ties]
  market: [case, figures, predictions, summary]
"8":
  title: Holding a lottery
  own-data: [case, figures, predictions, summary, A public draw]
  grants: [case, figures, predictions, summary, The panel model, One item]
"9":
  title: Beyond this book
  beyond: [case, figures, predictions, summary, Stable matching, Deferred acceptance,
    Deferred acceptance is stable, One priority makes a queue, Quotas and hierarchies,
    Two hierarchies can be kept]
single:
  title: Fair assignment in one lecture
  opening: [case, figures]
  fairness: [first figure, first prediction, Stochastic envy-freeness, Ranked proportionality]
  unit-time-eating: [case, first figure, first prediction, Unit-Time Eating, Closing time,
    proof of Closing time, Guarantees of Unit-Time Eating, summary]
