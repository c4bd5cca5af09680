// Compares the rewritten function with the true sums, which are known from building the network.
#include <cmath>
#include <cstdio>
#include <random>

#include "influence.hpp"

int main() {
  constexpr std::size_t people = 2000;
  constexpr int followers_each = 200;
  std::mt19937 random(1);
  std::vector<double> activity(people);
  for (double& level : activity) level = std::uniform_real_distribution<double>(1, 2)(random);

  Network network(people);
  std::vector<double> truth(people);
  for (std::size_t person = 0; person < people; ++person) {
    for (int i = 0; i < followers_each; ++i) {
      const std::size_t follower = random() % people;
      boost::add_edge(follower, person, network);
      truth[person] += activity[follower];
    }
  }

  double error = 0;
  for (std::size_t person = 0; person < people; ++person) {
    error += std::abs(influence(network, person, activity) / truth[person] - 1) / people;
  }
  std::printf("mean error from reading one follower in five: %.2f%%\n", 100 * error);
  // No error at all would mean that the original was compiled.
  return error > 1e-6 && error < 0.05 ? 0 : 1;
}
