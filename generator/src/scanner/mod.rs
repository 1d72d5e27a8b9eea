//! Turns the lexicon into a DFA.
