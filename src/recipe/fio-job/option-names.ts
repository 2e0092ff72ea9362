// Every option of fio 3, by what becomes of it. docs/fio-jobs.md explains the classes.

const words = (text: string): string[] => text.trim().split(/\s+/);

export const ALIASES = new Map(
  Object.entries({
    readwrite: 'rw',
    blocksize: 'bs',
    blocksize_range: 'bsrange',
    ba: 'blockalign',
    io_limit: 'io_size',
    fileoffset: 'offset',
    timeout: 'runtime',
    wait_for_previous: 'stonewall',
    fill_fs: 'fill_device',
    nr_files: 'nrfiles',
    ss: 'steadystate',
    ss_dur: 'steadystate_duration',
    ss_ramp: 'steadystate_ramp_time',
    ss_interval: 'steadystate_check_interval',
    fdp_pli: 'plids',
    data_placement: 'dataplacement',
    ratemin: 'rate_min',
  }),
);

/** Pairs that set one thing, so that the later one wins. */
export const OPPOSITES = [
  ['rwmixread', 'rwmixwrite'],
  ['direct', 'buffered'],
  ['percentage_random', 'percentage_sequential'],
  ['cpus_allowed', 'cpumask'],
] as const;

const HONOURED = words(`
  name description rw rwmixread rwmixwrite bs bsrange bssplit blockalign ioengine iodepth numjobs stonewall kb_base
  size filesize io_size number_ios fill_device loops offset offset_increment runtime time_based ramp_time startdelay
  exitall direct buffered sync fsync fdatasync random_distribution random_generator norandommap percentage_random
  percentage_sequential rate rate_iops rate_process thinktime thinktime_blocks verify do_verify zero_buffers
  buffer_compress_percentage dedupe_percentage cpus_allowed cpumask write_hint fdp dataplacement plids
  steadystate steadystate_duration latency_target latency_percentile latency_window write_iolog read_iolog
  replay_no_stall replay_scale replay_align replay_skip replay_time_scale wait_for nrfiles offset_align
  invalidate end_fsync fsync_on_close end_syncfs buffer_pattern verify_pattern prio prioclass cmdprio cmdprio_class
  cmdprio_percentage flow flow_id hipri cpus_allowed_policy filename_format file_service_type`);

/** They concern fio's own output, files, memory and bookkeeping, or qualify an option that is judged itself. */
const IRRELEVANT = words(`
  group_reporting new_group thread stats unified_rw_reporting unit_base significant_figures disk_util gtod_reduce
  gtod_cpu clocksource job_start_clock_id disable_lat disable_clat disable_slat disable_bw disable_bw_measurement
  clat_percentiles lat_percentiles slat_percentiles percentile_list block_error_percentiles per_job_logs log_entries
  log_avg_msec log_hist_msec log_hist_coarseness log_window_value log_max_value log_offset log_prio log_issue_time
  log_compression log_compression_cpus log_store_compressed log_alternate_epoch log_unix_epoch
  log_alternate_epoch_clock_id bwavgtime iopsavgtime error_dump exitall_on_error exit_what comm nice uid gid
  unique_filename filetype lockfile openfiles fallocate fadvise_hint
  create_serialize create_fsync create_on_open allow_file_create allow_mounted_write overwrite unlink
  mem iomem mem_align iomem_align hugepage-size randrepeat allrandrepeat randseed softrandommap
  refill_buffers scramble_buffers buffer_compress_chunk dedupe_global rate_cycle ratecycle thinktime_spin
  verify_pattern_interval verifysort verifysort_nr verify_interval verify_offset verify_fatal verify_dump verify_async
  verify_async_cpus verify_state_load verify_state_save verify_write_sequence verify_header_seed verify_backlog_batch
  trim_verify_zero trim_backlog_batch read_iolog_chunked latency_run plid_select fdp_pli_select cgroup_nodelete
  flow_watermark flow_sleep rwmixcycle`);

const because = (reason: string, names: string): [string, string][] =>
  words(names).map((name) => [name, reason]);

/** Left out with a warning: the I/O is the same, but the author may expect something of them. */
export const SET_ASIDE = new Map([
  ...because('all I/O goes to --target', 'filename directory opendir replay_redirect'),
  ...because(
    'per-second figures are always kept, and "drivescore report" exports them',
    'write_bw_log write_lat_log write_iops_log write_hist_log',
  ),
  ...because('give bounds with --limits', 'rate_min rate_iops_min max_latency'),
  ...because(
    'an I/O error fails the test; --keep-going moves on to the next',
    'continue_on_error ignore_error',
  ),
  ...because("the disk's own scheduler is used, and recorded", 'ioscheduler'),
  ...because('two I/Os to one block wait for each other only with verify', 'serialize_overlap'),
  ...because(
    'steadiness is judged each second from the start',
    'steadystate_ramp_time steadystate_check_interval',
  ),
  ...because(
    'blocks are checked whenever they are read, and in a final pass',
    'verify_backlog experimental_verify',
  ),
  ...because('pin streams with cpus_allowed', 'numa_cpu_nodes numa_mem_policy'),
  ...because(
    "it tunes fio's own engine",
    `iodepth_batch iodepth_batch_submit iodepth_batch_complete iodepth_batch_complete_min iodepth_batch_complete_max
     io_submit_mode hipri_percentage fixedbufs registerfiles sqthread_poll sqthread_poll_cpu nonvectored
     force_async userspace_reap libaio_vectored nowait cmd_type`,
  ),
]);

/** They change the workload in a way that we cannot follow. Each is accepted when it is switched off. */
export const REFUSED = new Map([
  ...because(
    "Commands may name fio's own devices, so they are not run. Use an exec step in a TypeScript recipe",
    'exec_prerun exec_postrun',
  ),
  ...because('Make a job for each priority', 'cmdprio_bssplit'),
  ...because('Give the files to one replay step in a TypeScript recipe', 'merge_blktrace_file'),
  ...because(
    'Remove it, or run the file with fio and give its JSON output to "drivescore report"',
    `rw_sequencer iodepth_low file_append num_range bs_unaligned blocksize_unaligned bs_is_seq_rand
     sprandom spr_num_regions spr_op spr_cs random_sequence_stride write_barrier sync_file_range atomic ramp_size
     verify_only verify_policy trim_percentage trim_backlog merge_blktrace_scalars merge_blktrace_iters
     zonemode zonesize zonecapacity zonerange zoneskip read_beyond_wp max_open_zones job_max_open_zones
     ignore_zone_limits zone_reset_threshold zone_reset_frequency recover_zbd_write_error write_zone_remainder
     dp_scheme lockmem priohint cmdprio_hint
     thinkcycles thinktime_blocks_type thinktime_iotime rate_ignore_thinktime create_only pre_read unlink_each_loop
     dedupe_mode dedupe_working_set_percentage profile cgroup cgroup_weight gpu_dev_ids uncached readfua writefua
     write_mode verify_mode read_mode md_per_io_size pi_act pi_chk apptag apptag_mask deac`,
  ),
]);

/** The value that switches a refused option off, where that is not 0 or `none`. */
export const OFF_VALUES = new Map(
  Object.entries({
    num_range: '1',
    rw_sequencer: 'sequential',
    dedupe_mode: 'repeat',
    thinktime_blocks_type: 'complete',
  }),
);

export const OPTION_NAMES = [
  ...HONOURED,
  ...IRRELEVANT,
  ...SET_ASIDE.keys(),
  ...REFUSED.keys(),
  ...ALIASES.keys(),
];
