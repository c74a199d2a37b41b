/* A stand-in for a model server, on loopback, that takes a fixed time for each reply. The scripted server of
 * the tests is late by milliseconds under load. This one says yes if a question names one item twice. */
#ifndef FDJ_TESTS_PUNCTUAL_SERVER_H
#define FDJ_TESTS_PUNCTUAL_SERVER_H

/* Returns its port. It serves on a thread of its own until the process ends. */
unsigned punctual_server_start(double reply_seconds);

#endif
