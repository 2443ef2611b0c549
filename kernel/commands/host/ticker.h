/* A thread that calls a function at intervals, and takes no signals. */
#ifndef HOST_TICKER_H
#define HOST_TICKER_H

typedef struct ticker ticker;

/* The first call comes after one interval. NULL if no thread can be had. */
ticker *ticker_start(double seconds, void (*tick)(void *data), void *data);
/* Waits for a call that is under way, and frees the ticker, which may be NULL. */
void ticker_stop(ticker *t);
/* Seconds on a clock that never goes back. */
double ticker_now(void);

#endif
