// Eight guesses or filters, worked side by side. Processors with narrower registers give the same bits.
global using Lanes = System.Runtime.Intrinsics.Vector512<double>;
