"""Ballot polling. A sample has `won` ballots for a claim and `lost` against it.

Where the paper lives (its appendix proves Theorems 1 and 2 and Lemma 1):

    Section 2                 The model: tallies, samples and a tie
                                hypotheses.py, null.py, hardest_share.py
    Section 3                 Wald's test and BRAVO (Proposition 1, Corollary 1)
                                table_rules.py
    Section 4.1, Theorem 1    The Bayesian audit as a ratio
                                likelihood_ratio.py, priors.py, beta_prior.py
    Sections 4.2, 4.3         Wald's test as a Bayesian audit (Corollaries 2, 3)
                                table_rules.py
    Section 4.4.1, Lemma 1    The errors averaged over the prior
                                average_errors.py
    Section 4.4.1             The risk of any audit
                                exact_risk.py
    Section 4.4.2, Theorem 2  The Bayesian RLA (and Corollary 4)
                                table_rules.py, live_tests.py
    Section 5.1               Lookup tables of k+ and k-
                                lookup_table.py, boundary.py
    Section 5.2, Tables 1, 3  k+ for the Bayesian audit and the Bayesian RLA
                                table_rules.py, lookup_table.py
    Section 5.2, Table 2      The Bayesian audit's risk
                                simulation.py, exact_risk.py
    Section 6                 Open questions
                                open_questions.py

Its two figures plot k+ from the same tables. Beyond the paper: live_methods.py lists the rules that
may decide a live audit, worst_overlap.py allows for ballots marked for both of a pair, and
minerva.py and clip.py are other authors' rules.
"""
