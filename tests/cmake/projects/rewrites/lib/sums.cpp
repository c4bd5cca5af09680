#include "sums.hpp"

double first_sum(const std::vector<double>& messages) {
  double sum = offset;
  for (double message : messages) sum += SCALE * message;
  return sum;
}

double second_sum(const std::vector<double>& messages) {
  double sum = 0;
  for (double message : messages) sum += message;
  return sum;
}
