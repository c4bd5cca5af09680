approxgen_rewrite(TARGET afar SOURCE ../lib/sums.cpp FUNCTION second_sum VARIANT sample:rate=2)
