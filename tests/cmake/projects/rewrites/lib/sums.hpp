#pragma once

#include <vector>

constexpr double offset = 0;

double first_sum(const std::vector<double>& messages);
double second_sum(const std::vector<double>& messages);
