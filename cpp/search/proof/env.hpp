#pragma once
#include <cstdlib>
#include <cstdio>
#define ENV(n,d) ([]{static const double v = getenv(n) ? atof(getenv(n)) : (d); return v;}())
