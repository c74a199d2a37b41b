/* The release, as `fdj --version` and the reports give it. */
#ifndef FDJ_BASE_VERSION_H
#define FDJ_BASE_VERSION_H

#define FDJ_VERSION "1.1.0"

#endif
