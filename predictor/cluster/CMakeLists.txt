target_sources(approxgen_predictor PRIVATE description.cpp measure.cpp phases.cpp plan.cpp)
