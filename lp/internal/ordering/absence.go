package ordering

// This file holds how minimum degree lets a variable with a long list sit out eliminations, and catch up.

// enlist returns the members of a clique that take part in its elimination, with their lists up to date.
func (d *MinimumDegree) enlist(clique []int32) (active []int32, work int) {
	active = d.active[:0]
	for _, i := range clique {
		n := &d.nodes[i]
		if len(n.list) > scannedAlways+len(clique)+int(n.missed) {
			n.missed++
			continue
		}
		if n.missed > 0 {
			work += d.catchUp(i)
		}
		active = append(active, i)
	}
	d.active = active
	return active, work
}

// bequeath makes the pivot's element the heir of the pivot, and of the elements that it has absorbed.
func (d *MinimumDegree) bequeath(pivot int32) {
	p := &d.nodes[pivot]
	p.heir = pivot + 1
	for _, e := range p.list[:p.elements] {
		d.nodes[e].heir = pivot + 1
	}
}

// catchUp puts right the list of a variable that has sat out eliminations. Each pivot in it gives way to its heir.
func (d *MinimumDegree) catchUp(i int32) (work int) {
	n := &d.nodes[i]
	list, elements, kept := n.list, 0, 0
	for _, j := range list {
		if d.nodes[j].heir == 0 {
			list[kept] = j
			kept++
			continue
		}
		if e := d.heirOf(j); d.nodes[e].missed == 0 {
			d.nodes[e].missed = -1
			list[kept] = list[elements]
			list[elements] = e
			kept, elements = kept+1, elements+1
		}
	}
	for _, e := range list[:elements] {
		d.nodes[e].missed = 0
	}
	n.list, n.elements, n.degree, n.missed = list[:kept], int32(elements), int32(d.left), 0
	return 3 * len(list)
}

// recount files a variable under its true degree.
func (d *MinimumDegree) recount(i int32) (work int) {
	n, degree := &d.nodes[i], int32(0)
	count := func(nodes []int32) {
		for _, j := range nodes {
			if d.weight[j] > 0 && d.outside[j] != d.stamp {
				d.outside[j], degree = d.stamp, degree+d.weight[j]
			}
		}
		work += len(nodes)
	}
	d.outside[i] = d.stamp
	for _, e := range n.list[:n.elements] {
		count(d.nodes[e].list)
	}
	count(n.list[n.elements:])
	d.stamp++
	n.degree = degree
	d.file(i)
	return work
}

// heirOf returns the live element that stands for a pivot, and halves the path to it.
func (d *MinimumDegree) heirOf(e int32) int32 {
	for n := &d.nodes[e]; n.heir != e+1; n = &d.nodes[e] {
		n.heir = d.nodes[n.heir-1].heir
		e = n.heir - 1
	}
	return e
}
