# This runs the example. config/README.md explains every key.
out: results
hits: example/hits
proteomes: example/proteomes
