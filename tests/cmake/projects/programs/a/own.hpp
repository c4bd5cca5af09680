constexpr int own = 1;
