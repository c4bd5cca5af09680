// Prints each function's sum of 200 ones, and whether it reads them all.
#include <cstdio>

#include "sums.hpp"

int main() {
  for (const auto sum : {first_sum, second_sum}) {
    int places = 0;
    for (int place = 0; place < 200; ++place) {
      std::vector<double> messages(200);
      messages[place] = 1e6;
      places += sum(messages) > 1e5;
    }
    std::printf("%.0f %s\n", sum(std::vector<double>(200, 1)), places == 200 ? "exact" : "sampled");
  }
}
