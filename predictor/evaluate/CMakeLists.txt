target_sources(approxgen_predictor PRIVATE candidates.cpp evaluate.cpp forecast.cpp plan.cpp rung.cpp search.cpp
  validate.cpp)
