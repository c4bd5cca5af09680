constexpr int own = 2;
