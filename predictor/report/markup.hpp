// The pieces of the report. Each function returns markup, and escapes the text that it is given.
#pragma once

#include <string>
#include <string_view>

#include <approxgen/evaluate.hpp>

namespace approxgen::report {

/// Safe between tags and in a quoted attribute.
std::string escape(std::string_view text);

/// Time against error, with the Pareto front and the budget. Points carry their rank in the table.
std::string tradeoff_chart(const Evaluation& evaluation);

/// Messages read and time in each superstep: the exact run's as a line, the variant's as bars.
std::string superstep_charts(const std::vector<Superstep>& exact, const std::vector<Superstep>& variant);

/// The two texts side by side, with the lines that only the second has marked.
std::string code_comparison(std::string_view original, std::string_view generated);

std::string_view style_sheet();

}  // namespace approxgen::report
