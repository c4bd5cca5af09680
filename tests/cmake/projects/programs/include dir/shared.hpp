constexpr int shared = 100;
